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

    /// <summary>The columns so far.</summary>
    public List<Variable> Variables => _variables;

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

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_problem_make_array")]
    public static Status MakeArray(nint problem, byte* name, nuint* shape, nuint dimensions) => Change(problem, p =>
        {
            string text = Args.Text(name, "name");
            nuint[] lengths = [.. Args.Span(shape, (nuint)Args.Size(dimensions, "dimensions", byte.MaxValue), "shape")];
            int[] own = Array.ConvertAll(lengths, length => Args.Size(length, $"a dimension of '{text}'"));
            bool isKnown =
                Spread(
                    p._variables,
                    p._variables.FindLastIndex(v => v.Group.Name == text),
                    v => v.AsArray(own),
                    Limits.Variables
                )
                || Spread(
                    p._constraints,
                    p._constraints.FindLastIndex(c => c.Name == text),
                    c => c.AsArray(own),
                    Limits.Constraints
                );
            if (!isKnown)
            {
                throw new ArgumentException($"there is no variable or constraint '{text}'; add it first");
            }
        });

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

    public static Status Change(nint problem, Action<ProblemHandle> change) =>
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

    /// <summary>Puts an array's entries in the place of one item. False if the place is −1.</summary>
    private static bool Spread<T>(List<T> list, int place, Func<T, IReadOnlyList<T>> spread, int most)
    {
        if (place < 0)
        {
            return false;
        }

        IReadOnlyList<T> entries = spread(list[place]);
        Args.Size((nuint)(list.Count - 1 + entries.Count), "the number of columns with this array", most);
        list.RemoveAt(place);
        list.InsertRange(place, entries);
        return true;
    }

    private static void Add<T>(List<T> list, int most, string what, byte* name, char letter, Func<string, T> make)
    {
        if (list.Count >= most)
        {
            throw new ArgumentException($"a problem can have at most {most} {what}");
        }

        list.Add(make(name == null ? $"{letter}{list.Count + 1}" : Args.Text(name, "name")));
    }
}
