using HpcMopso.Problems;

namespace HpcMopso.Engine;

/// <summary>
/// The checked start points. Those with known results have the ids −k to −1; the others are evaluations 0, 1, ….
/// </summary>
internal sealed class WarmStart
{
    private readonly List<StartPoint> _points = [];
    private readonly List<double[]> _units = [];

    public WarmStart(IEnumerable<StartPoint> starts, Problem problem, SearchSpace space)
    {
        var all = starts.Select((start, row) => Checked(start, $"start point {row}", problem, space)).ToList();
        var distinct = new HashSet<double[]>(SeenPoints.Comparer);
        foreach ((StartPoint point, double[] unit) in all.OrderBy(start => start.Point.F == null))
        {
            // A point listed twice is evaluated once.
            bool isNew = distinct.Add(point.X);
            if (isNew || point.F != null)
            {
                _points.Add(point);
                _units.Add(unit);
            }
        }

        FirstId = -_points.Count(point => point.F != null);
        EndId = FirstId + _points.Count;
    }

    public IReadOnlyList<StartPoint> Points => _points;

    public long FirstId { get; }

    public long EndId { get; }

    public StartPoint this[long id] => _points[(int)(id - FirstId)];

    public ReadOnlySpan<double> Unit(long id) => _units[(int)(id - FirstId)];

    /// <summary>A copy that the caller can no longer change, and its place in the cube.</summary>
    private static (StartPoint Point, double[] Unit) Checked(
        StartPoint start,
        string label,
        Problem problem,
        SearchSpace space
    )
    {
        double[] unit = new double[space.Axes];
        space.Encode(start.X, unit, label);
        double[] g = start.G ?? [];
        if (start.F == null && g.Length == 0)
        {
            return (new StartPoint([.. start.X]), unit);
        }

        double[] f = start.F ?? [];
        Check.Length($"the objectives of {label}", f.Length, 1, problem.Objectives.Count);
        Check.Length($"the constraints of {label}", g.Length, 1, problem.Constraints.Count);
        return (new StartPoint([.. start.X], [.. f], [.. g]) { Extras = [.. start.Extras] }, unit);
    }
}
