using HpcMopso.Problems;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Default;

/// <summary>
/// Gives values to the variables that a move has switched on: those of the new branch's good point that is most like
/// the leader. One is then changed, or the point would all but repeat that one.
/// </summary>
internal sealed class Waking(SearchContext run, Niches niches)
{
    /// <summary>How often they are all random, or a branch could never leave its first basin.</summary>
    private const double FreshChance = 0.3;
    private const double Step = 0.3;

    private readonly Branches _branches = run.Space.Branches!;
    private readonly RandomStream _random = run.Random;

    // By branch: whether the leader takes it, or it has been seen to.
    private readonly bool[] _isDone = new bool[run.Space.Branches!.Count];

    // By axis: whether it is active in the leader; whether it has its value; and whether the donor has one.
    private readonly bool[] _wasActive = new bool[run.Space.Axes];
    private readonly bool[] _isSet = new bool[run.Space.Axes];
    private readonly bool[] _donorHas = new bool[run.Space.Axes];

    /// <summary><paramref name="x"/> lies within the cube.</summary>
    public void Wake(Span<double> x, ReadOnlySpan<double> leader)
    {
        Array.Clear(_isDone);
        foreach (int branch in _branches.TakenBy(leader))
        {
            _isDone[branch] = true;
        }

        if (NewBranch(x) == null)
        {
            return;
        }

        _branches.Mark(leader, _wasActive);
        for (int axis = 0; axis < x.Length; axis++)
        {
            _isSet[axis] = _wasActive[axis];
            x[axis] = _wasActive[axis] ? x[axis] : _random.Uniform();
        }

        if (_random.Chance(FreshChance))
        {
            return;
        }

        for (; NewBranch(x) is { } branch; _isDone[branch] = true)
        {
            Inherit(x, niches.RowsOf(branch));
        }

        ChangeOne(x);
    }

    private int? NewBranch(ReadOnlySpan<double> x)
    {
        foreach (int branch in _branches.TakenBy(x))
        {
            if (!_isDone[branch])
            {
                return branch;
            }
        }

        return null;
    }

    private void Inherit(Span<double> x, ReadOnlySpan<int> rows)
    {
        if (rows.IsEmpty)
        {
            return;
        }

        ReadOnlySpan<double> donor = niches[MostAlike(x, rows)].Unit;
        _branches.Mark(donor, _donorHas);
        for (int axis = 0; axis < x.Length; axis++)
        {
            x[axis] = _donorHas[axis] && !_isSet[axis] ? donor[axis] : x[axis];
            _isSet[axis] |= _donorHas[axis];
        }
    }

    /// <summary>By the axes that have their values. Among equals it is any.</summary>
    private int MostAlike(ReadOnlySpan<double> x, ReadOnlySpan<int> rows)
    {
        (int nearest, double least) = (rows[0], double.PositiveInfinity);
        foreach (int row in rows)
        {
            ReadOnlySpan<double> own = niches[row].Unit;
            double distance = 1e-9 * _random.Uniform();
            for (int axis = 0; axis < x.Length; axis++)
            {
                distance += _isSet[axis] ? (x[axis] - own[axis]) * (x[axis] - own[axis]) : 0;
            }

            (nearest, least) = distance < least ? (row, distance) : (nearest, least);
        }

        return nearest;
    }

    private void ChangeOne(Span<double> x)
    {
        (int woken, int chosen) = (0, 0);
        foreach (int axis in _branches.ActiveAxes(x))
        {
            bool isWoken = !_wasActive[axis] && !_branches.IsParent(axis);
            chosen = isWoken && _random.Below(++woken) == 0 ? axis : chosen;
        }

        if (woken > 0)
        {
            run.Space.Change(x, chosen, Step * _random.Bell(), _random);
        }
    }
}
