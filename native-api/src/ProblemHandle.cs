using System.Runtime.InteropServices;

namespace HpcMopso.Native;

/// <summary>hpcmopso_problem: a problem being described, or a built-in one.</summary>
internal sealed unsafe class ProblemHandle(TestProblem? builtin)
{
    private readonly List<Variable> _variables = [.. builtin?.Problem.Variables ?? []];
    private readonly List<Objective> _objectives = [.. builtin?.Problem.Objectives ?? []];
    private readonly List<Constraint> _constraints = [];

    public TestProblem? Builtin => builtin;

    public Problem Build() => new(_variables, _objectives, _constraints);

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

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_problem_add_objective")]
    public static Status AddObjective(nint problem, byte* name, int sense) =>
        Call.Write<ProblemHandle>(problem, p =>
            p.Add(p._objectives, Limits.Objectives, "objectives", name, 'f', text => new Objective(
                text,
                Args.Maximizes(sense)
            ))
        );

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_problem_add_constraint")]
    public static Status AddConstraint(nint problem, byte* name, double lower, double upper, double tolerance) =>
        Call.Write<ProblemHandle>(problem, p =>
            p.Add(p._constraints, Limits.Constraints, "constraints", name, 'g', text => new Constraint(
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
        Call.Write<ProblemHandle>(problem, p => p.Add(p._variables, Limits.Variables, "variables", name, 'x', make));

    private void Add<T>(List<T> list, int most, string what, byte* name, char letter, Func<string, T> make)
    {
        if (builtin != null)
        {
            throw new InvalidOperationException("a built-in problem cannot be changed");
        }

        if (list.Count >= most)
        {
            throw new ArgumentException($"a problem can have at most {most} {what}");
        }

        list.Add(make(name == null ? $"{letter}{list.Count + 1}" : Args.Text(name, "name")));
    }
}
