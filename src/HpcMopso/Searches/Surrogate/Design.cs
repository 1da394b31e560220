using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Surrogate;

/// <summary>
/// The first points: a Latin hypercube, in which every axis has one point in each of its equal parts.
/// </summary>
internal sealed class Design
{
    public const int Least = 8;
    private const int Most = 30;
    private readonly Rows<double> _points;
    private int _next;

    public Design(SearchContext run)
    {
        int size = Math.Clamp((3 * run.Space.Axes / 2) + 2, Least, Most);
        _points = new Rows<double>(run.Heap, run.Space.Axes).Filled(size);
        for (int axis = 0; axis < run.Space.Axes; axis++)
        {
            for (int row = 0; row < size; row++)
            {
                int other = run.Random.Below(row + 1);
                _points.Row(row)[axis] = _points.Row(other)[axis];
                _points.Row(other)[axis] = (row + run.Random.Uniform()) / size;
            }
        }
    }

    /// <summary>How many points a run should know of before the models choose.</summary>
    public int Size => _points.Count;

    /// <summary>Writes its next point, unless it is used up or the run knows of points that are not its own.</summary>
    public bool Next(Span<double> unit, int known)
    {
        if (_next >= _points.Count || known > _next)
        {
            return false;
        }

        _points.Row(_next++).CopyTo(unit);
        return true;
    }

    public void Persist(StateCodec state)
    {
        _next = state.Index(_next, _points.Count + 1);
        state.Items(_points.All);
        StateCodec.Require(Values.InUnitCube(_points.All), "the first points");
    }
}
