using HpcMopso.Memory;
using HpcMopso.Problems;
using HpcMopso.Problems.Builtin;
using HpcMopso.Simd;

namespace HpcMopso;

/// <summary>A built-in test problem. Its values are the same, bit for bit, on every CPU.</summary>
public abstract class TestProblem
{
    private protected TestProblem(
        string name,
        int variables,
        int objectives,
        double tailLower = 0,
        double tailUpper = 1
    )
    {
        Name = name;
        Check.Range($"the number of objectives of {name}", objectives, 2, Limits.Objectives);
        Check.Range($"the number of variables of {name}", variables, objectives, Limits.Variables);
        VariableCount = variables;
        ObjectiveCount = objectives;
        Problem = new Problem(
            Enumerable
                .Range(1, variables)
                .Select(k => k == 1 ? Variable.Real("x1", 0, 1) : Variable.Real($"x{k}", tailLower, tailUpper)),
            Enumerable.Range(1, objectives).Select(d => new Objective($"f{d}"))
        );
    }

    /// <summary>The names that <see cref="Create"/> takes.</summary>
    public static IReadOnlyList<string> Names { get; } =
    ["dtlz1", "dtlz2", "dtlz3", "dtlz4", "dtlz5", "dtlz6", "dtlz7", "zdt1", "zdt2", "zdt3", "zdt4", "zdt6"];

    /// <summary>One of <see cref="Names"/>.</summary>
    public string Name { get; }

    /// <summary>Its variables x1, x2, … and minimised objectives f1, f2, ….</summary>
    public Problem Problem { get; }

    /// <summary>
    /// Its Pareto front, where that has a closed form: not for ZDT3 and DTLZ7, nor for DTLZ5 and 6 above three
    /// objectives.
    /// </summary>
    public abstract TrueFront? TrueFront { get; }

    private protected int VariableCount { get; }

    private protected int ObjectiveCount { get; }

    /// <summary>
    /// A problem by name, in any letter case. Sizes default to the paper's for DTLZ1 to 3, and to the usual ones
    /// otherwise.
    /// </summary>
    public static TestProblem Create(string name, int? objectives = null, int? variables = null)
    {
        name = name.ToLowerInvariant();
        if (!Names.Contains(name))
        {
            throw Check.Error($"there is no built-in problem '{name}'; choose from {string.Join(", ", Names)}");
        }

        int number = name[^1] - '0';
        if (name[0] == 'd')
        {
            return new Dtlz(name, number, objectives ?? 3, variables);
        }

        return objectives is null or 2
            ? new Zdt(name, number, variables)
            : throw Check.Error($"{name} has 2 objectives, not {objectives}");
    }

    /// <summary>
    /// Fills <paramref name="f"/> with the objectives of the points in <paramref name="x"/>. Both are row-major.
    /// Thread-safe.
    /// </summary>
    public void Evaluate(ReadOnlySpan<double> x, Span<double> f)
    {
        int rows = x.Length / VariableCount;
        Check.Length("x", x.Length, rows, VariableCount);
        Check.Length("f", f.Length, rows, ObjectiveCount);
        for (int row = 0; row < rows; row += Columns.Bundle)
        {
            int count = Math.Min(Columns.Bundle, rows - row);
            ReadOnlySpan<double> inputs = x.Slice(row * VariableCount, count * VariableCount);
            Span<double> outputs = f.Slice(row * ObjectiveCount, count * ObjectiveCount);
            Evaluate(new RowBundle(inputs, VariableCount, outputs, ObjectiveCount));
        }
    }

    private protected abstract void Evaluate(scoped in RowBundle points);
}
