namespace HpcMopso;

/// <summary>A point to start from. With known results it is not evaluated again and costs no budget.</summary>
/// <param name="X">A value for each variable.</param>
/// <param name="F">Its objectives, if known.</param>
/// <param name="G">Its constraint values, if the objectives are known and the problem has constraints.</param>
public sealed record StartPoint(double[] X, double[]? F = null, double[]? G = null);

/// <summary>The checked start points. Those with known results have the ids −k to −1; the others are evaluations 0, 1, ….</summary>
internal sealed class WarmStart
{
    private readonly StartPoint[] _points;
    private readonly double[][] _units;

    public WarmStart(IEnumerable<StartPoint> starts, Problem problem, SearchSpace space)
    {
        var checkedPoints = new List<(StartPoint Point, double[] Unit)>();
        foreach ((int row, StartPoint start) in starts.Index())
        {
            string label = $"start point {row}";
            Check.Length(label, start.X.Length, 1, problem.Variables.Count);
            if (start.F != null || start.G?.Length > 0)
            {
                Check.Length($"the objectives of {label}", start.F?.Length ?? 0, 1, problem.Objectives.Count);
                Check.Length($"the constraints of {label}", start.G?.Length ?? 0, 1, problem.Constraints.Count);
            }

            double[] unit = new double[space.Axes];
            space.Encode(start.X, unit, label);
            checkedPoints.Add((new StartPoint([.. start.X], start.F?.ToArray(), start.F == null ? null : start.G?.ToArray() ?? []), unit));
        }

        // A point listed twice is evaluated once.
        var distinct = new HashSet<double[]>(EqualityComparer<double[]>.Create((a, b) => a.AsSpan().SequenceEqual(b), x => (int)SeenPoints.Hash(x)));
        checkedPoints = [.. checkedPoints.OrderBy(p => p.Point.F == null).Where(p => distinct.Add(p.Point.X) || p.Point.F != null)];
        _points = [.. checkedPoints.Select(p => p.Point)];
        _units = [.. checkedPoints.Select(p => p.Unit)];
        FirstId = -_points.Count(p => p.F != null);
        EndId = FirstId + _points.Length;
    }

    public IReadOnlyList<StartPoint> Points => _points;

    public long FirstId { get; }

    public long EndId { get; }

    public StartPoint this[long id] => _points[id - FirstId];

    public ReadOnlySpan<double> Unit(long id) => _units[id - FirstId];
}
