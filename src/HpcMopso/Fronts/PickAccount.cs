using HpcMopso.Problems;

namespace HpcMopso;

/// <summary>A pick, and how it was made.</summary>
/// <param name="Row">As <see cref="Picking.PickKnee"/> or <see cref="Picking.PickByWeights"/> gives it.</param>
/// <param name="How">Sentences on the rule, and on the ranges over which the objectives were scaled.</param>
/// <param name="Warnings">A sentence for each row that sets a range by itself, and so decides the pick.</param>
public sealed record PickAccount(int Row, string How, IReadOnlyList<string> Warnings)
{
    // A row is examined if it alone makes this share of a range, among at least so many rows.
    private const double LoneShare = 1.0 / 3;
    private const int LeastRows = 6;

    /// <summary>Another pick matters once it differs by this share of some objective's range.</summary>
    private const double Shift = 0.1;
    private const int MostNamed = 12;

    /// <summary>Picks by the weights, or without any the knee or a compromise.</summary>
    /// <param name="points">The rows.</param>
    /// <param name="names">The objectives'.</param>
    /// <param name="weights">One for each objective.</param>
    public static PickAccount Of(PointSet points, IReadOnlyList<string> names, double[]? weights = null)
    {
        Check.Length("the names", names.Count, 1, points.Objectives);
        return Of(points, points.Scale(), names, weights);
    }

    internal static PickAccount Of(PointSet points, PickingScale scale, IReadOnlyList<string> names, double[]? weights)
    {
        int row = weights == null ? scale.Pick : points.PickByWeights(weights);
        string rule =
            weights != null ? $"by the weights {Listed(names.Zip(weights, (name, weight) => $"{name}={weight}"))}"
            : scale.HasKnee ? "the knee"
            : "the most even compromise";
        int[] front = [.. points.NonDominated().Index().Where(own => own.Item).Select(own => own.Index)];
        IEnumerable<string?> sways = names
            .Take(MostNamed)
            .Select((name, d) => SwayOf(points, front, scale, d, name, row, weights));
        return new PickAccount(row, Sentences(rule, front.Length, scale, names), [.. sways.OfType<string>()]);
    }

    internal static string Sentences(string rule, int rows, PickingScale scale, IEnumerable<string> names)
    {
        string ranges = Listed(names.Select((name, d) => $"{name} {scale.Best[d]:g6} to {scale.Worst[d]:g6}"));
        string outliers =
            scale.Outliers == 0
                ? ""
                : $"\nOutliers beyond those ranges: {scale.Outliers}. "
                    + "They look like penalties, or are barely non-dominated.";
        return $"Picked {rule} from {rows} non-dominated rows, with each objective scaled from 0 at its best to 1 at "
            + $"its worst: {ranges}.{outliers}";
    }

    private static string Listed(IEnumerable<string> items)
    {
        string[] all = [.. items];
        return string.Join(", ", all.Take(MostNamed))
            + (all.Length > MostNamed ? $" and {all.Length - MostNamed} more" : "");
    }

    /// <summary>Null unless the pick changes without the row at the worst end of an objective's range.</summary>
    private static string? SwayOf(
        PointSet points,
        int[] front,
        PickingScale scale,
        int d,
        string name,
        int pick,
        double[]? weights
    )
    {
        int m = points.Objectives;
        (double[] best, double[] worst) = (points.Senses.Flipped(scale.Best), points.Senses.Flipped(scale.Worst));
        double Scaled(int row, int k) => Fronts.OrdinaryRange.Scaled(points.Row(row)[k], best[k], worst[k]);
        int[] atTheEnd = Array.FindAll(front, row => Scaled(row, d) is > 1 - LoneShare and <= 1);
        if (front.Length < LeastRows || atTheEnd is not [int lone])
        {
            return null;
        }

        int[] rest = Array.FindAll(front, row => row != lone);
        var without = new PointSet([.. rest.SelectMany(row => points.Row(row).ToArray())], m) { IsFront = true };
        int other = rest[weights == null ? without.PickKnee() : without.PickByWeights(weights)];
        if (!Enumerable.Range(0, m).Any(k => Math.Abs(Scaled(other, k) - Scaled(pick, k)) > Shift))
        {
            return null;
        }

        double ValueAt(int row) => points.Senses.Flipped(points.Row(row))[d];
        return $"One row, with {name} = {ValueAt(lone):g6}, sets the scale of {name} and decides the pick. Without it, "
            + $"the pick has {name} = {ValueAt(other):g6} and not {ValueAt(pick):g6}. "
            + $"If that row is of no use, put a limit on {name}.";
    }
}
