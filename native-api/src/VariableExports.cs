using System.Runtime.InteropServices;
using HpcMopso.Engine.Earlier;

namespace HpcMopso.Native;

/// <summary>The calls that give a problem its variables.</summary>
internal static unsafe class VariableExports
{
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
    public static Status AddPermutation(nint problem, byte* name, nuint size) =>
        AddGroup(problem, name, text =>
            Variable.Permutation(text, Args.Size(size, "the size of a permutation", Limits.Variables))
        );

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_problem_add_subset")]
    public static Status AddSubset(nint problem, byte* name, nint* labels, nuint count, nuint least, nuint most) =>
        AddGroup(problem, name, text =>
            Variable.Subset(text, Labels(labels, count), Args.Size(least, "least"), Args.Size(most, "most"))
        );

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_problem_add_candidates")]
    public static Status AddCandidates(nint problem, byte* name, nint table, nint* labels, nuint count) =>
        AddVariable(problem, name, text =>
        {
            NamedTable rows = null!;
            Handles.Use<TableHandle>(table, exclusive: false, h => rows = h.Table);
            if (labels != null)
            {
                Problems.Check.Length("labels", Args.Size(count, "count"), rows.Rows.Count, 1);
            }

            Catalogue catalogue = Studies.Table.CatalogueOf(rows, labels == null ? null : Labels(labels, count));
            return Variable.Candidates(text, catalogue);
        });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_problem_add_condition")]
    public static Status AddCondition(nint problem, byte* variable, byte* parent, nint* values, nuint count) =>
        ProblemHandle.Change(problem, p =>
        {
            Condition[] condition = [new(Args.Text(parent, "parent"), Labels(values, count))];
            Replace(p.Variables, Args.Text(variable, "variable"), column => column.When(condition));
        });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_problem_set_default")]
    public static Status SetDefault(nint problem, byte* variable, double value) =>
        ProblemHandle.Change(problem, p =>
            Replace(p.Variables, Args.Text(variable, "variable"), column => column.WithDefault(value))
        );

    private static string[] Labels(nint* labels, nuint count)
    {
        Args.Size(count, "the number of choices", Limits.Choices);
        return Array.ConvertAll(Args.Span(labels, count, "labels").ToArray(), label =>
            Args.Text((byte*)label, "a label")
        );
    }

    private static Status AddVariable(nint problem, byte* name, Func<string, Variable> make) =>
        AddGroup(problem, name, text => [make(text)]);

    private static Status AddGroup(nint problem, byte* name, Func<string, IReadOnlyList<Variable>> make) =>
        ProblemHandle.Change(problem, p =>
        {
            IReadOnlyList<Variable> columns = make(
                name == null ? $"x{p.Variables.Count + 1}" : Args.Text(name, "name")
            );
            if (p.Variables.Count + columns.Count > Limits.Variables)
            {
                throw new ArgumentException($"a problem can have at most {Limits.Variables} variables");
            }

            p.Variables.AddRange(columns);
        });

    /// <summary>Changes each column of a variable.</summary>
    private static void Replace(List<Variable> columns, string name, Func<Variable, Variable> change)
    {
        int last = columns.FindLastIndex(column => column.Group.Name == name);
        if (last < 0)
        {
            throw new ArgumentException($"there is no variable '{name}'; add it first");
        }

        for (int k = last - columns[last].Place; k <= last; k++)
        {
            columns[k] = change(columns[k]);
        }
    }
}
