using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Default.Moves;

/// <summary>
/// Takes a candidate, an infeasible point that no member dominates, and moves it towards a partner on the other side of
/// a limit that it breaks, as far as the secant says. That lands on active constraints, where the best designs are, and
/// inside equalities. It subtracts values of one constraint, never of an objective.
/// </summary>
internal sealed class Repair(MoveContext context) : Move(context)
{
    private const int Remembered = 200;
    private const int MostCandidates = 32;
    private const int Samples = 12;

    /// <summary>A longer move would all but repeat the partner.</summary>
    private const double LongestShare = 0.9;

    /// <summary>The aim lies inside the limit by up to this share of the violation, to allow for curvature.</summary>
    private const double Margin = 0.094;

    private readonly Constraint[] _constraints = [.. context.Run.Problem.Constraints];

    // Each row is a point and then its constraint values. Candidates are rows of it, the latest last.
    private readonly Ring<double> _recent = new(
        context.Run.Heap,
        Remembered,
        context.Run.Space.Axes + context.Run.Problem.Constraints.Count
    );
    private readonly Rows<int> _candidates = new(context.Run.Heap);

    public override bool Applies => _constraints.Length > 0;

    public override void Apply(Span<double> x, ref MoveNote note)
    {
        if (_candidates.Count == 0)
        {
            return;
        }

        ReadOnlySpan<double> row = _recent.Row(_candidates[_candidates.Count - 1]);
        _candidates.Resize(_candidates.Count - 1);
        ReadOnlySpan<double> candidate = row[..x.Length];
        ReadOnlySpan<double> g = row[x.Length..];
        if (AnyBroken(g) is not { } j)
        {
            return;
        }

        ReadOnlySpan<double> partner = FindPartner(candidate, j, g[j], out double share);
        if (!partner.IsEmpty)
        {
            partner = Borrow(partner, candidate);
            candidate.CopyTo(x);
            Values.AddDifference(x, share, partner, candidate);
            PickLabels(x, candidate, partner, share);
        }
    }

    /// <summary>Takes any result, whoever made its point.</summary>
    public void Learn(in Observation result)
    {
        if (result.Score.Failed)
        {
            return;
        }

        Span<double> row = _recent.Push();
        result.Unit.CopyTo(row);
        result.Constraints.CopyTo(row[result.Unit.Length..]);

        bool isCandidate = !result.Score.Feasible && !Archive.Covers(result.Score.Objectives);
        bool oldestIsOverwritten = _candidates.Count > 0 && _candidates[0] == _recent.Newest;
        if (oldestIsOverwritten || (isCandidate && _candidates.Count >= MostCandidates))
        {
            _candidates.All[1..].CopyTo(_candidates.All);
            _candidates.Resize(_candidates.Count - 1);
        }

        if (isCandidate)
        {
            _candidates.Add(_recent.Newest);
        }
    }

    public override void Persist(StateCodec state)
    {
        _recent.Persist(state);
        _candidates.Persist(state);
        bool allRecent = !_candidates.All.ContainsAnyExceptInRange(0, _recent.Count - 1);
        StateCodec.Require(allRecent && _candidates.Count <= _recent.Count, "a candidate for repair");
        for (int i = 0; i < _recent.Count; i++)
        {
            StateCodec.Require(Values.InUnitCube(_recent.Row(i)[..Space.Axes]), "a recent point");
        }
    }

    /// <summary>One of the broken constraints, each with the same chance.</summary>
    private int? AnyBroken(ReadOnlySpan<double> g)
    {
        int? chosen = null;
        int broken = 0;
        for (int j = 0; j < g.Length; j++)
        {
            if (_constraints[j].Violation(g[j]) > 0)
            {
                broken++;
                chosen = Random.Below(broken) == 0 ? j : chosen;
            }
        }

        return chosen;
    }

    /// <summary>
    /// Of some members and recent points, the one along whose line the aim is nearest; or nothing. By the secant, the
    /// aim lies at the share (g − aim) / (g − the partner's g) of the way.
    /// </summary>
    private ReadOnlySpan<double> FindPartner(ReadOnlySpan<double> candidate, int j, double g, out double share)
    {
        double excess = ExcessOverAim(_constraints[j], g);
        double least = double.PositiveInfinity;
        ReadOnlySpan<double> partner = default;
        share = 0;
        for (int i = 0; i < Samples; i++)
        {
            ReadOnlySpan<double> other = AnyPoint(j, out double otherG);
            double secant = excess / (g - otherG);
            if (secant is not (> 0 and < LongestShare))
            {
                continue;
            }

            double squaredStep = secant * secant * Space.SquaredDistance(candidate, other);
            if (squaredStep < least)
            {
                partner = other;
                share = secant;
                least = squaredStep;
            }
        }

        return partner;
    }

    /// <summary>
    /// g − aim, where the aim lies a little inside the limit, but not past the middle between two limits.
    /// </summary>
    private double ExcessOverAim(Constraint limits, double g)
    {
        double violation = limits.Violation(g);
        double halfWidth = ((limits.Upper - limits.Lower) / 2) + limits.Tolerance;
        double inward = Math.Min(Margin * Random.Uniform() * violation, halfWidth);
        return g > limits.Upper ? violation + inward : -violation - inward;
    }

    /// <summary>A member or a recent point, with its value of one constraint.</summary>
    private ReadOnlySpan<double> AnyPoint(int j, out double g)
    {
        bool fromArchive = Archive.Count == 0 ? false : Random.Chance(0.5);
        if (fromArchive)
        {
            int slot = Archive.RandomSlot(Random);
            g = Archive.Constraints(slot)[j];
            return Archive.Unit(slot);
        }

        ReadOnlySpan<double> row = _recent.Row(Random.Below(_recent.Count));
        g = row[Space.Axes + j];
        return row[..Space.Axes];
    }
}
