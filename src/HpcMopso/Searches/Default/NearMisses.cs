using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Problems;

namespace HpcMopso.Searches.Default;

/// <summary>
/// The infeasible points that lead while nothing is feasible, the least-violating first. A newcomer can only replace
/// the one nearest to it, so they do not all gather in one valley.
/// </summary>
internal sealed class NearMisses(SearchContext run) : IObservations
{
    private const int Most = 12;
    private readonly SearchSpace _space = run.Space;
    private readonly ObservationTable _points = new(
        run.Heap,
        run.Space.Axes,
        run.Objectives,
        run.Problem.Constraints.Count
    );

    public int Count => _points.Count;

    public Observation this[int row] => _points[row];

    /// <summary>Says whether it was taken.</summary>
    public bool Offer(in Observation result)
    {
        if (result.Score.Feasible || result.Score.Failed)
        {
            return false;
        }

        int row = Count < Most ? Count : Nearest(result.Unit);
        if (row == Count)
        {
            _points.Add(result);
        }
        else if (result.Score.Violation > _points[row].Score.Violation)
        {
            return false;
        }

        for (; row > 0 && result.Score.Violation <= _points[row - 1].Score.Violation; row--)
        {
            _points[row] = _points[row - 1];
        }

        _points[row] = result;
        return true;
    }

    public void Persist(StateCodec state) => _points.Persist(state);

    private int Nearest(ReadOnlySpan<double> unit)
    {
        int nearest = 0;
        double least = double.PositiveInfinity;
        for (int row = 0; row < Count; row++)
        {
            double distance = _space.SquaredDistance(unit, _points[row].Unit);
            nearest = distance < least ? row : nearest;
            least = Math.Min(least, distance);
        }

        return nearest;
    }
}
