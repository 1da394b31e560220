namespace HpcMopso.Problems.Linear.Lattices;

/// <summary>Finds the thin rows of the point that is being moved, and the knots that they make.</summary>
internal sealed class Knots(Relaxation point)
{
    /// <summary>Of a larger knot the other terms are rounded, and these make up for it.</summary>
    private const int MostTerms = 60;
    private const int MostPatterns = 256;

    // By which terms are held.
    private readonly Dictionary<string, Knot[]> _known = [];

    /// <summary>Those of the point as it is loaded.</summary>
    public Knot[] Present()
    {
        string pattern = string.Concat(point.IsHeld.Concat(point.Applies).Select(flag => flag ? '1' : '0'));
        if (_known.Count > MostPatterns)
        {
            _known.Clear();
        }

        return _known.TryGetValue(pattern, out Knot[]? knots) ? knots : _known[pattern] = [.. Find()];
    }

    private IEnumerable<Knot> Find()
    {
        List<ThinRow> left = [.. Enumerable.Range(0, point.Applies.Length).Select(AsThin).OfType<ThinRow>()];
        while (left.Count > 0)
        {
            List<ThinRow> tied = [];
            HashSet<int> terms = [.. left[0].Terms];
            while (left.Find(row => terms.Overlaps(row.Terms)) is { } next)
            {
                left.Remove(next);
                tied.Add(next);
                terms.UnionWith(next.Terms);
            }

            // Where every step is of one size, branching does well, and keeps closer to the point.
            if (tied.Exists(row => !row.IsEven))
            {
                yield return new Knot(point, Widest(tied), [.. tied.Select(row => (row.Row, row.Width))]);
            }
        }
    }

    /// <summary>Each row in turn names its term with the most values.</summary>
    private int[] Widest(List<ThinRow> rows)
    {
        IEnumerable<(int Rank, int Term)> ByWidth(ThinRow row) =>
            row.Terms.OrderByDescending(i => point.Terms[i].Levels!.Size).Index();
        return
        [
            .. rows.SelectMany(ByWidth)
                .OrderBy(own => own.Rank)
                .Select(own => own.Term)
                .Distinct()
                .Take(MostTerms)
                .Order(),
        ];
    }

    private ThinRow? AsThin(int row)
    {
        LinearConstraint linear = point.Rows.All[row];
        ILookup<bool, int> byDiscrete = point
            .Polytope.Rows[row]
            .Places.Where(i => !point.IsHeld[i])
            .ToLookup(i => point.Terms[i].Levels != null);
        double Effect(int i, double change) => Math.Abs(linear.Row[point.Terms[i].Column]) * change;
        double[] steps = [.. byDiscrete[true].Select(i => Effect(i, point.Terms[i].Step))];
        double width =
            linear.Upper
            - linear.Lower
            + (2 * point.Slack(row))
            + byDiscrete[false].Sum(i => Effect(i, point.Terms[i].Range));
        return point.Applies[row] && steps.Length > 0 && width < steps.Max()
            ? new ThinRow(row, [.. byDiscrete[true]], width, IsEven: steps.Min() == steps.Max())
            : null;
    }

    /// <param name="Row">Its place.</param>
    /// <param name="Terms">Its discrete ones that may move.</param>
    /// <param name="Width">The room that its limits and its continuous terms leave those.</param>
    /// <param name="IsEven">Whether a step of each changes it by as much.</param>
    private sealed record ThinRow(int Row, int[] Terms, double Width, bool IsEven);
}
