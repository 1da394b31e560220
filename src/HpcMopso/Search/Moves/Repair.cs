namespace HpcMopso;

/// <summary>
/// Takes a scout, an infeasible point that no member dominates, and moves it towards a point on the other side of a limit
/// that it breaks, as far as the secant says. That lands on active constraints, where the best designs are, and inside
/// equalities. It subtracts values of one constraint, never of an objective.
/// </summary>
internal sealed class Repair(NativeHeap heap, MoveContext context, Constraint[] constraints) : Move(context)
{
    private const int Remembered = 200, MostScouts = 32, Samples = 12;

    /// <summary>A longer move would all but repeat the partner.</summary>
    private const double LongestShare = 0.9;

    /// <summary>The aim lies inside the limit by up to this share of the violation, to allow for curvature.</summary>
    private const double Margin = 0.1;

    // Each row is a point and then its constraint values. Scouts are rows of it, the latest last.
    private readonly Ring<double> _recent = new(heap, Remembered, context.Space.Axes + constraints.Length);
    private readonly Rows<int> _scouts = new(heap);

    public override void Apply(Span<double> x)
    {
        if (_scouts.Count == 0)
        {
            return;
        }

        ReadOnlySpan<double> row = _recent.Row(_scouts[_scouts.Count - 1]), scout = row[..x.Length], g = row[x.Length..];
        _scouts.Resize(_scouts.Count - 1);
        if (AnyBroken(g) is >= 0 and int j && Partner(scout, j, g[j], out double share) is { IsEmpty: false } partner)
        {
            scout.CopyTo(x);
            AddDifference(x, share, partner, scout);
        }
    }

    /// <summary>Hears of every evaluation that did not fail.</summary>
    public void Remember(ReadOnlySpan<double> point, Score score, ReadOnlySpan<double> g)
    {
        Span<double> row = _recent.Push();
        point.CopyTo(row);
        g.CopyTo(row[point.Length..]);

        // The oldest scout goes when its row is overwritten, or to make room.
        bool scout = !score.Feasible && !Context.Archive.Archive.Covers(score.Objectives);
        if (_scouts.Count > 0 && (_scouts[0] == _recent.Newest || (scout && _scouts.Count >= MostScouts)))
        {
            _scouts.All[1..].CopyTo(_scouts.All);
            _scouts.Resize(_scouts.Count - 1);
        }

        if (scout)
        {
            _scouts.Add(_recent.Newest);
        }
    }

    public void Persist(StateCodec state)
    {
        _recent.Persist(state);
        _scouts.Persist(state);
        StateCodec.Require(!_scouts.All.ContainsAnyExceptInRange(0, _recent.Count - 1) && _scouts.Count <= _recent.Count, "a scout");
        for (int i = 0; i < _recent.Count; i++)
        {
            StateCodec.Require(Values.InUnitCube(_recent.Row(i)[..Space.Axes]), "a recent point");
        }
    }

    private int AnyBroken(ReadOnlySpan<double> g)
    {
        int chosen = -1;
        for (int j = 0, broken = 0; j < g.Length; j++)
        {
            chosen = constraints[j].Violation(g[j]) > 0 && Random.Below(++broken) == 0 ? j : chosen;
        }

        return chosen;
    }

    /// <summary>Of some members and recent points, the one along whose line the aim is nearest; or nothing.</summary>
    private ReadOnlySpan<double> Partner(ReadOnlySpan<double> scout, int j, double value, out double share)
    {
        Constraint limits = constraints[j];
        double violation = limits.Violation(value), inward = Math.Min(Margin * Random.Uniform() * violation, ((limits.Upper - limits.Lower) / 2) + limits.Tolerance);
        double needed = value > limits.Upper ? violation + inward : -violation - inward, least = double.PositiveInfinity;
        Repository archive = Context.Archive;
        ReadOnlySpan<double> partner = default;
        share = 0;
        for (int i = 0; i < Samples; i++)
        {
            int slot = archive.Count > 0 && Random.Chance(0.5) ? archive.RandomSlot(Random) : -1;
            ReadOnlySpan<double> row = slot < 0 ? _recent.Row(Random.Below(_recent.Count)) : archive.Unit(slot), other = row[..scout.Length];
            double u = needed / (value - (slot < 0 ? row[scout.Length + j] : archive.Constraints(slot)[j]));
            if (u is > 0 and < LongestShare && u * u * Space.SquaredDistance(scout, other) is var distance && distance < least)
            {
                partner = other;
                (share, least) = (u, distance);
            }
        }

        return partner;
    }
}
