using HpcMopso.Models;
using HpcMopso.Problems;

namespace HpcMopso;

/// <summary>Which variables drive one objective, over the part of the space that some evaluations cover.</summary>
/// <param name="Shares">For each variable, its share of the effects. They sum to 1, or are all 0.</param>
/// <param name="Skill">
/// The share of the objective's variance that the model predicts for points left out; or without a model, that the
/// strongest variable explains alone.
/// </param>
/// <param name="Points">The number of evaluations that it rests on.</param>
/// <param name="IsModelled">Whether it comes from the surrogate's model, which sees how variables act together.</param>
public sealed record Influence(double[] Shares, double Skill, int Points, bool IsModelled)
{
    private const int MostModelled = 160;
    private const int MostAxes = 50;
    private const int MostObjectives = 12;
    private const int MostCandidates = 2000;

    /// <summary>Points times variables, which bounds the work for a problem that is too large to model.</summary>
    private const int MostValues = 2_000_000;

    /// <summary>
    /// One for each objective, from the evaluations that have all their objectives; none if fewer than five have. A
    /// search crowds its points round the front, so of many a well-spread few are modelled, on the thread pool.
    /// </summary>
    public static IReadOnlyList<Influence> Of(Problem problem, IReadOnlyList<Evaluation> evaluations)
    {
        int m = problem.Objectives.Count;
        Evaluation[] whole = [.. evaluations.Where(past => past.IsEvidence && !past.F.Any(double.IsNaN))];
        int size = Math.Min(whole.Length, Math.Clamp(MostValues / m / problem.Variables.Count, 20, MostCandidates));
        Evaluation[] rows = [.. Enumerable.Range(0, size).Select(i => whole[(int)((long)i * whole.Length / size)])];
        if (rows.Length < 5)
        {
            return [];
        }

        var space = new SearchSpace(new Problem(problem.Variables, problem.Objectives));
        bool canModel =
            space.Axes is > 0 and <= MostAxes
            && m <= MostObjectives
            && space.Domains.All(domain => domain.CanBeModelled);
        if (canModel)
        {
            return Modelled(problem, space, rows);
        }

        // Being inactive counts as one more value.
        double[][] points = Array.ConvertAll(rows, row =>
            Array.ConvertAll(row.X, x => double.IsNaN(x) ? double.MinValue : x)
        );
        return
        [
            .. Enumerable
                .Range(0, m)
                .Select(d => Sensitivity.OfBins(points, Array.ConvertAll(rows, row => row.F[d])))
                .Select(found => new Influence(found.Shares, found.Skill, rows.Length, IsModelled: false)),
        ];
    }

    private static Influence[] Modelled(Problem problem, SearchSpace space, Evaluation[] rows)
    {
        double[][] units = Array.ConvertAll(rows, _ => new double[space.Axes]);
        foreach ((Evaluation row, double[] unit) in rows.Zip(units))
        {
            space.Encode(row.X, unit, $"evaluation {row.Id}");
        }

        int[] chosen = Spread(space, units);
        bool[] ordered = [.. Enumerable.Range(0, space.Axes).Select(space.IsOrdered)];
        Influence On(Objective objective, int d)
        {
            double[] values = Array.ConvertAll(chosen, row => objective.Maximize ? -rows[row].F[d] : rows[row].F[d]);
            var found = Sensitivity.OfModel(Array.ConvertAll(chosen, row => units[row]), values, ordered);
            double[] shares = new double[problem.Variables.Count];
            foreach ((int axis, double share) in found.Shares.Index())
            {
                shares[space.DomainOf(axis).ColumnOf(axis)] += share;
            }

            return new Influence(shares, found.Skill, chosen.Length, IsModelled: true);
        }

        Task<Influence>[] models = [.. problem.Objectives.Select((objective, d) => Task.Run(() => On(objective, d)))];
        return Array.ConvertAll(models, model => model.GetAwaiter().GetResult());
    }

    /// <summary>Each next point is the one farthest from those before.</summary>
    private static int[] Spread(SearchSpace space, double[][] units)
    {
        double[] gaps = Array.ConvertAll(units, _ => double.PositiveInfinity);
        var chosen = new List<int>();
        for (int next = 0; chosen.Count < MostModelled && gaps[next] > 0; next = Array.IndexOf(gaps, gaps.Max()))
        {
            chosen.Add(next);
            for (int row = 0; row < units.Length; row++)
            {
                gaps[row] = Math.Min(gaps[row], space.SquaredDistance(units[row], units[next]));
            }
        }

        return [.. chosen];
    }
}
