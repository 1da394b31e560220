using HpcMopso.Problems.Linear.Projections;
using HpcMopso.Simd;

namespace HpcMopso.Problems.Linear;

/// <summary>
/// Settles the discrete variables depth first: each node projects within its box, tries rounding, and splits the box at
/// a variable that is off its grid.
/// </summary>
internal sealed class Branching(Relaxation point)
{
    private readonly Stack<Split> _splits = [];
    private readonly Polytope _box = point.Polytope;

    public Outcome Search(Span<double> unit, RandomStream random, int mostNodes)
    {
        point.Open(holdsBounds: false);
        _splits.Clear();
        bool isSure = true;
        for (int node = 0; node < mostNodes; node++)
        {
            Outcome relaxed = point.Project();
            if (relaxed == Outcome.Found && point.Settle(point.Shares, unit))
            {
                return Outcome.Found;
            }

            bool isSplit = relaxed == Outcome.Found && Divide(random);
            isSure &= isSplit || relaxed == Outcome.Empty || (relaxed == Outcome.Found && !point.AnyContinuous);
            if (!isSplit && !Backtrack())
            {
                // The frozen method never doubts itself.
                return isSure || !point.IsThorough ? Outcome.Empty : Outcome.GaveUp;
            }
        }

        return Outcome.GaveUp;
    }

    /// <summary>
    /// Rounding failed, so some variable must go the other way. The farther from its grid, the likelier it is chosen.
    /// </summary>
    private bool Divide(RandomStream random)
    {
        int chosen = -1;
        double total = 0;
        for (int i = 0; i < point.Terms.Length; i++)
        {
            double gap = point.IsHeld[i] ? 0 : point.Terms[i].GapInSteps(point.Shares[i]);
            if (gap > 0)
            {
                total += gap;
                chosen = random.Uniform() * total < gap ? i : chosen;
            }
        }

        if (chosen < 0)
        {
            return false;
        }

        (double near, double far) = point.Terms[chosen].Neighbours(point.Shares[chosen]);
        Take(new Split(chosen, _box.Least[chosen], _box.Most[chosen], near, far, IsSecond: false));
        return true;
    }

    private bool Backtrack()
    {
        while (_splits.TryPop(out Split split))
        {
            _box.Least[split.Term] = split.Least;
            _box.Most[split.Term] = split.Most;
            if (!split.IsSecond)
            {
                Take(split with { IsSecond = true });
                return true;
            }
        }

        return false;
    }

    private void Take(Split split)
    {
        double bound = split.IsSecond ? split.Near : split.Far;
        bool upwards = bound == Math.Max(split.Near, split.Far);
        (upwards ? _box.Least : _box.Most)[split.Term] = bound;
        _splits.Push(split);
    }

    /// <summary>
    /// A split of one term's range between two neighbouring values, with the bounds that it had before.
    /// </summary>
    private readonly record struct Split(int Term, double Least, double Most, double Near, double Far, bool IsSecond);
}
