using System.Runtime.InteropServices;

namespace HpcMopso.Native;

/// <summary>hpcmopso_problem: a problem being described, or a built-in one.</summary>
internal sealed unsafe class ProblemHandle(TestProblem? builtin)
{
    private readonly List<Variable> _variables = [.. builtin?.Problem.Variables ?? []];
    private readonly List<Objective> _objectives = [.. builtin?.Problem.Objectives ?? []];
    private readonly List<Constraint> _constraints = [];
    private readonly List<LinearConstraint> _linear = [];
    private readonly Dictionary<string, double> _baseline = [];
    private Precheck? _precheck;

    public TestProblem? Builtin => builtin;

    public Problem Build() =>
        new(_variables, _objectives, _constraints)
        {
            Linear = _linear,
            Precheck = _precheck,
            Baseline = _baseline,
        };

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_problem_create")]
    public static Status Create(nint* problem) => Call.Create(problem, () => new ProblemHandle(null));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_problem_create_builtin")]
    public static Status CreateBuiltin(byte* name, nuint objectives, nuint variables, nint* problem) =>
        Call.Create(problem, () =>
        {
            int? m = objectives == 0 ? null : Args.Size(objectives, "n_obj", Limits.Objectives);
            int? k = variables == 0 ? null : Args.Size(variables, "n_var");
            return new ProblemHandle(TestProblem.Create(Args.Text(name, "name"), m, k));
        });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_problem_destroy")]
    public static Status Destroy(nint problem) => Call.Destroy<ProblemHandle>(problem);

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_problem_add_real")]
    public static Status AddReal(nint problem, byte* name, double lower, double upper) =>
        AddVariable(problem, name, text => Variable.Real(text, lower, upper));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_problem_add_log")]
    public static Status AddLog(nint problem, byte* name, double lower, double upper) =>
        AddVariable(problem, name, text => Variable.Real(text, lower, upper, log: true));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_problem_add_integer")]
    public static Status AddInteger(nint problem, byte* name, double lower, double upper) =>
        AddVariable(problem, name, text => Variable.Integer(text, lower, upper));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_problem_add_choice")]
    public static Status AddChoice(nint problem, byte* name, nint* labels, nuint count) =>
        AddVariable(problem, name, text => Variable.Choice(text, Labels(labels, count)));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_problem_add_ordered_choice")]
    public static Status AddOrderedChoice(nint problem, byte* name, nint* labels, nuint count) =>
        AddVariable(problem, name, text => Variable.OrderedChoice(text, Labels(labels, count)));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_problem_add_stepped")]
    public static Status AddStepped(nint problem, byte* name, double lower, double upper, double step) =>
        AddVariable(problem, name, text => Variable.Stepped(text, lower, upper, step));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_problem_add_stepped_integer")]
    public static Status AddSteppedInteger(nint problem, byte* name, double lower, double upper, double step) =>
        AddVariable(problem, name, text => Variable.SteppedInteger(text, lower, upper, step));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_problem_add_log_integer")]
    public static Status AddLogInteger(nint problem, byte* name, double lower, double upper) =>
        AddVariable(problem, name, text => Variable.LogInteger(text, lower, upper));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_problem_add_permutation")]
    public static Status AddPermutation(nint problem, byte* name, nuint size) => Change(problem, p =>
        {
            int places = Args.Size(size, "the size of a permutation", Limits.Variables - p._variables.Count);
            string text = name == null ? $"x{p._variables.Count + 1}" : Args.Text(name, "name");
            p._variables.AddRange(Variable.Permutation(text, places));
        });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_problem_add_linear")]
    public static Status AddLinear(nint problem, double* coefficients, nuint length, double lower, double upper) =>
        Change(problem, p =>
        {
            Args.Size(length, "coefficients_len", Limits.Variables);
            Args.Size((nuint)p._linear.Count + 1, "the number of linear constraints", Limits.Linear);
            p._linear.Add(
                new LinearConstraint(Args.Span(coefficients, length, "coefficients").ToArray(), lower, upper)
            );
        });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_problem_set_precheck")]
    public static Status SetPrecheck(
        nint problem,
        delegate* unmanaged<nint, nuint, double*, double*, int> precheck,
        nint user
    ) => Change(problem, p => p._precheck = precheck == null ? null : Calling(precheck, user));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_problem_set_baseline")]
    public static Status SetBaseline(nint problem, byte* variable, double value) =>
        Change(problem, p => p._baseline[Args.Text(variable, "variable")] = value);

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_problem_add_objective")]
    public static Status AddObjective(nint problem, byte* name, int sense) =>
        Change(problem, p =>
            Add(p._objectives, Limits.Objectives, "objectives", name, 'f', text => new Objective(
                text,
                Args.Maximizes(sense)
            ))
        );

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_problem_add_constraint")]
    public static Status AddConstraint(nint problem, byte* name, double lower, double upper, double tolerance) =>
        Change(problem, p =>
            Add(p._constraints, Limits.Constraints, "constraints", name, 'g', text => new Constraint(
                text,
                lower,
                upper,
                tolerance == -1 ? null : tolerance
            ))
        );

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_problem_sizes")]
    public static Status Sizes(nint problem, nuint* variables, nuint* objectives, nuint* constraints) =>
        Call.Read<ProblemHandle>(problem, p =>
        {
            Args.Put(variables, (nuint)p._variables.Count);
            Args.Put(objectives, (nuint)p._objectives.Count);
            Args.Put(constraints, (nuint)p._constraints.Count);
        });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_problem_bounds")]
    public static Status Bounds(nint problem, double* lower, double* upper, nuint count) =>
        Call.Read<ProblemHandle>(problem, p =>
        {
            Args.Require(upper, "upper");
            Args.CopyOut([.. p._variables.Select(v => v.Lower)], lower, count, "lower");
            Args.CopyOut([.. p._variables.Select(v => v.Upper)], upper, count, "upper");
        });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_problem_evaluate")]
    public static Status Evaluate(nint problem, double* x, nuint xLength, double* f, nuint fLength) =>
        Call.Read<ProblemHandle>(problem, p =>
            p.RequireBuiltin().Evaluate(Args.Span(x, xLength, "x"), Args.Span(f, fLength, "f"))
        );

    public TestProblem RequireBuiltin() => builtin ?? throw new ArgumentException("this is not a built-in problem");

    private static string[] Labels(nint* labels, nuint count)
    {
        Args.Size(count, "the number of choices", Limits.Choices);
        return Array.ConvertAll(Args.Span(labels, count, "labels").ToArray(), label =>
            Args.Text((byte*)label, "a label")
        );
    }

    private static Status AddVariable(nint problem, byte* name, Func<string, Variable> make) =>
        Change(problem, p => Add(p._variables, Limits.Variables, "variables", name, 'x', make));

    private static Status Change(nint problem, Action<ProblemHandle> change) =>
        Call.Write<ProblemHandle>(problem, p =>
            change(p.Builtin == null ? p : throw new InvalidOperationException("a built-in problem cannot be changed"))
        );

    private static Precheck Calling(delegate* unmanaged<nint, nuint, double*, double*, int> precheck, nint user) =>
        (x, violations) =>
        {
            fixed (double* points = x)
            fixed (double* verdicts = violations)
            {
                int code = precheck(user, (nuint)violations.Length, points, verdicts);
                if (code != 0)
                {
                    throw new StatusException(Status.CallbackFailed, $"the precheck returned {code}");
                }
            }
        };

    private static void Add<T>(List<T> list, int most, string what, byte* name, char letter, Func<string, T> make)
    {
        if (list.Count >= most)
        {
            throw new ArgumentException($"a problem can have at most {most} {what}");
        }

        list.Add(make(name == null ? $"{letter}{list.Count + 1}" : Args.Text(name, "name")));
    }
}
