using HpcMopso.Problems;
using HpcMopso.Simd;
using HpcMopso.Studies.Formulas;

namespace HpcMopso.Studies.ProblemFiles;

/// <summary>Some tasks from all over a problem's space, which show whether a formula is always whole.</summary>
internal sealed class TaskSamples(Quantities quantities)
{
    private const int Usual = 64;

    public Quantities Quantities => quantities;

    private List<Reading[]> Slots => field ??= Draw();

    public bool CanTakeFractions(Formula formula) =>
        formula.IsCurve || Slots.Exists(slots => Array.Exists(Evaluated(() => formula.Evaluate(slots)), IsFraction));

    private static bool IsFraction(Reading value) => double.IsFinite(value.Number) && !double.IsInteger(value.Number);

    /// <summary>A task for which curves do not fit shows nothing.</summary>
    private static Reading[] Evaluated(Func<Reading[]> evaluate)
    {
        try
        {
            return evaluate();
        }
        catch (ArgumentException)
        {
            return [];
        }
    }

    private List<Reading[]> Draw()
    {
        string objective = Text.Names.Unused("f", quantities.Names.Keys, "_");
        var space = new SearchSpace(new Problem(quantities.Variables, [new Objective(objective)]));
        var random = new RandomStream(1);
        double[] unit = new double[space.Axes];
        double[] x = new double[quantities.Variables.Length];
        var tasks = new List<Reading[]>();
        for (int task = 0; task < Math.Max(Usual, quantities.Cases.Count); task++)
        {
            random.Fill(unit);
            space.Snap(unit);
            space.Decode(unit, x);
            var numbering = new Numbering(task, Seed: 1, task % quantities.Cases.Count, Worker: task);
            tasks.Add(Evaluated(() => quantities.Compute(x, numbering)));
        }

        return tasks.FindAll(slots => slots.Length > 0);
    }
}
