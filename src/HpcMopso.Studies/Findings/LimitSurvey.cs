using System.Text.Json.Nodes;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Findings;

/// <summary>Works out how each of a run's limits has fared.</summary>
/// <param name="result">The run.</param>
/// <param name="results">Those that count and did not fail, in id order.</param>
/// <param name="isWhole">Whether those are all that it had, or only its front.</param>
/// <param name="rejections">What its cheap limits turned away.</param>
internal sealed class LimitSurvey(Result result, Evaluation[] results, bool isWhole, Rejections rejections)
{
    private const int MostListed = 500;
    private const int MostCourses = 12;
    private const int CoursePoints = 200;
    private const int MatchedSample = 20;

    /// <summary>The work of asking whether results would be on the front, in comparisons.</summary>
    private const long MostComparisons = 200_000_000;
    private readonly Problem _problem = result.Problem;
    private long _comparisons;

    private int Front => result.Feasible ? result.Count : 0;

    /// <summary>Those that were broken most often come first.</summary>
    public LimitFinding[] Findings()
    {
        List<Evaluation>[] breakers = [.. _problem.Constraints.Select(_ => new List<Evaluation>())];
        List<Evaluation>[] alone = [.. _problem.Constraints.Select(_ => new List<Evaluation>())];
        foreach (Evaluation past in results)
        {
            int[] own = [.. Enumerable.Range(0, breakers.Length).Where(j => Violation(past, j) > 0)];
            Array.ForEach(own, j => breakers[j].Add(past));
            if (own is [int only])
            {
                alone[only].Add(past);
            }
        }

        List<LinearLimit> linear = [.. _problem.Linear.Take(MostListed).Select(own => new LinearLimit(own, _problem))];
        Evaluation[] samples = [.. Sample.Evenly(results.Length, MatchedSample).Select(row => results[row])];
        LimitFinding Of(int j, int place)
        {
            LinearLimit? same = linear.Find(own => own.StandsFor(j, samples));
            return same != null && linear.Remove(same)
                ? OfLinear(same) with
                {
                    Name = _problem.Constraints[j].Name,
                    Lower = _problem.Constraints[j].Lower,
                    Upper = _problem.Constraints[j].Upper,
                }
                : OfConstraint(j, breakers[j], alone[j], withCourse: place < MostCourses && !result.Feasible);
        }

        IEnumerable<int> limited = Enumerable.Range(0, breakers.Length).Where(j => _problem.Constraints[j].HasLimit);
        LimitFinding[] named = [.. limited.OrderByDescending(j => breakers[j].Count).Take(MostListed).Select(Of)];

        // With no result, a formula cannot be told from the linear constraint that stands for it.
        return [.. named, .. samples is [] && named is [_, ..] ? [] : linear.Select(OfLinear)];
    }

    private double Violation(Evaluation past, int j) => _problem.Constraints[j].Violation(past.G[j]);

    private LimitFinding OfLinear(LinearLimit limit)
    {
        int width = _problem.Variables.Count;
        int held = Enumerable.Range(0, Front).Count(row => limit.Holds(result.X.Slice(row * width, width)));
        return new LimitFinding(limit.Name, limit.Limits.Lower, limit.Limits.Upper)
        {
            IsLinear = true,
            IsPressed = true,
            Share = limit.Limits.Lower < limit.Limits.Upper ? (double)held / Front : double.NaN,
        };
    }

    private LimitFinding OfConstraint(int j, List<Evaluation> breakers, List<Evaluation> alone, bool withCourse)
    {
        Constraint limit = _problem.Constraints[j];
        Evaluation[] known = Array.FindAll(results, past => !double.IsNaN(past.G[j]));
        BrokenCheck? check = Array.Find(rejections.Limits, own => own.Name == limit.Name);
        bool isInequality = limit.Lower < limit.Upper;

        // Under noise a single result may look better than the front by luck.
        bool cutsOff = isInequality && result is { Feasible: true, Uncertainty: null } && AnyWouldJoinTheFront(alone);
        bool isPressed = cutsOff || check != null || (result.Uncertainty != null && alone is [_, ..]);
        int width = _problem.Constraints.Count;
        double[] front = [.. Enumerable.Range(0, Front).Select(row => result.G[(row * width) + j])];
        bool isDiscrete = _problem.Variables.All(variable => variable.IsDiscrete || variable.Step != null);
        return new LimitFinding(limit.Name, limit.Lower, limit.Upper)
        {
            Known = isWhole ? known.Length : null,
            Broken = breakers.Count,
            BrokenAlone = alone.Count,
            Rejected = Math.Min(check?.Count ?? 0, result.Rejected),
            Closest = breakers.MinBy(past => Violation(past, j))?.G[j] ?? check?.Closest ?? double.NaN,
            Share = isInequality
                ? new Nearness(limit, known.Select(past => past.G[j]), isDiscrete).ShareOf(front)
                : double.NaN,
            IsPressed = isPressed,
            CutsOff = cutsOff,
            Course = withCourse && isWhole && breakers is [_, ..] ? LeastSoFar(known, j) : null,
        };
    }

    /// <summary>The latest are likeliest to.</summary>
    private bool AnyWouldJoinTheFront(List<Evaluation> infeasible) =>
        Enumerable
            .Reverse(infeasible)
            .TakeWhile(_ => _comparisons < MostComparisons)
            .Any(past => !past.F.Any(double.IsNaN) && !IsCovered(past.F));

    private bool IsCovered(double[] f)
    {
        ReadOnlySpan<double> front = result.F;
        for (int start = 0; start < front.Length; start += f.Length, _comparisons++)
        {
            int d = 0;
            while (
                d < f.Length && (_problem.Objectives[d].Maximize ? front[start + d] >= f[d] : front[start + d] <= f[d])
            )
            {
                d++;
            }

            if (d == f.Length)
            {
                return true;
            }
        }

        return false;
    }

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

        int stride = 1 + (steps.Count / CoursePoints);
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
