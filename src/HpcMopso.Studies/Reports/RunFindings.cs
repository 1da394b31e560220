using System.Text.Json.Nodes;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Reports;

/// <summary>What a page says of all of a run's evaluations, however few of them it holds.</summary>
internal sealed class RunFindings(StoredRun stored)
{
    private const int MostConstraints = 500;
    private const int MostCurves = 12;
    private const int MostCauses = 20;
    private const int CurvePoints = 200;
    private const int SpreadSample = 1000;

    /// <summary>As many as <see cref="Influence"/> looks at.</summary>
    private const int DriverSample = 2000;

    private readonly Problem _problem = stored.Result.Problem;

    /// <summary>
    /// All that are known. Of a run that only keeps its front and has no constraints, only the drivers are told, and a
    /// sample does for them.
    /// </summary>
    public Evaluation[] Evaluations { get; } =
        stored is { History: null, Starts.Count: 0, Result.Problem.Constraints.Count: 0 }
            ? Array.ConvertAll(Sample.Evenly(stored.Result.Count, DriverSample), stored.Result.Row)
            : [.. stored.Evaluations()];

    public JsonArray Failures() =>
        Json.Array(FailureCause.Among(Evaluations).Take(MostCauses).Select(cause => cause.ToJson()));

    /// <summary>For the constraints that were broken most often, how they fared.</summary>
    public JsonArray Limits()
    {
        int[] broken = new int[_problem.Constraints.Count];
        int[] alone = new int[broken.Length];
        foreach (Evaluation past in Evaluations)
        {
            int[] own = [.. Enumerable.Range(0, broken.Length).Where(j => Violation(past, j) > 0)];
            Array.ForEach(own, j => broken[j]++);
            if (own is [int only])
            {
                alone[only]++;
            }
        }

        JsonNode Describe(int j, int place)
        {
            Evaluation[] known = [.. Evaluations.Where(past => !double.IsNaN(past.G[j]))];
            return new JsonObject
            {
                ["constraint"] = j,
                ["known"] = known.Length,
                ["broken"] = broken[j],
                ["alone"] = alone[j],
                ["spread"] = Json.Number(Spread(known, j)),
                ["curve"] = place < MostCurves && broken[j] > 0 ? LeastSoFar(known, j) : null,
            };
        }

        IEnumerable<int> limited = Enumerable.Range(0, broken.Length).Where(j => _problem.Constraints[j].HasLimit);
        return Json.Array(limited.OrderByDescending(j => broken[j]).Take(MostConstraints).Select(Describe));
    }

    /// <summary>From the first tenth of its values to the last.</summary>
    private static double Spread(Evaluation[] known, int j)
    {
        int stride = 1 + (known.Length / SpreadSample);
        double[] values =
        [
            .. known.Where((_, i) => i % stride == 0).Select(past => past.G[j]).Where(double.IsFinite).Order(),
        ];
        return values.Length == 0 ? 0 : values[values.Length * 9 / 10] - values[values.Length / 10];
    }

    private double Violation(Evaluation past, int j) => _problem.Constraints[j].Violation(past.G[j]);

    private JsonObject LeastSoFar(Evaluation[] known, int j)
    {
        var steps = new List<(double Evaluations, double Violation)>();
        foreach (Evaluation past in known)
        {
            if (steps.Count == 0 || Violation(past, j) < steps[^1].Violation)
            {
                steps.Add((Math.Max(0, past.Id + 1), Violation(past, j)));
            }
        }

        int stride = 1 + (steps.Count / CurvePoints);
        steps =
        [
            .. steps.Where((_, i) => i % stride == 0 || i == steps.Count - 1),
            (Math.Max(0, known[^1].Id + 1), steps[^1].Violation),
        ];
        return new JsonObject
        {
            ["evaluations"] = Json.Array(steps.Select(step => step.Evaluations)),
            ["least"] = Json.Array(steps.Select(step => step.Violation)),
        };
    }
}
