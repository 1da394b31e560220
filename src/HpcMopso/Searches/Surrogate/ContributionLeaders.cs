using HpcMopso.Searches.Default;

namespace HpcMopso.Searches.Surrogate;

/// <summary>
/// Leaders that are mostly drawn by their contribution to the hypervolume, which favours knees, gaps and members that
/// are ahead of their neighbours. The chance is the square of that. It is exact for two objectives; for more, it is
/// estimated from a member's lead over a sample.
/// </summary>
internal sealed class ContributionLeaders(SearchContext run) : SpreadLeaders(run)
{
    private const double ContributionChance = 0.6;
    private const double Reference = 1.1;
    private const int MostMembers = 4096;
    private const int Sampled = 192;
    private readonly SearchContext _run = run;
    private int[] _slots = [];

    // The running sum of their chances.
    private double[] _bounds = [];

    public override void Refresh()
    {
        base.Refresh();
        bool whole = Archive.Count <= (_run.Objectives == 2 ? MostMembers : Sampled);
        _slots = whole
            ? Archive.Members.ToArray()
            : [.. Enumerable.Range(0, Sampled).Select(_ => Archive.RandomSlot(Random)).Distinct()];
        double[][] front = Array.ConvertAll(_slots, slot => Archive.Objectives(slot).ToArray());
        _bounds = Contributions(front);
        double sum = 0;
        foreach (ref double bound in _bounds.AsSpan())
        {
            sum += bound * bound;
            bound = sum;
        }
    }

    public override int Choose(bool mayBeWinner)
    {
        if (!(_bounds[^1] > 0) || !Random.Chance(ContributionChance))
        {
            return base.Choose(mayBeWinner);
        }

        int index = Array.BinarySearch(_bounds, Random.Uniform() * _bounds[^1]);
        return _slots[Math.Min(index < 0 ? ~index : index, _slots.Length - 1)];
    }

    /// <summary>Each as a share of the front's own box. Members outside it have none.</summary>
    internal static double[] Contributions(double[][] front)
    {
        int m = front[0].Length;
        Frame frame = Frame.Of(front, Array.ConvertAll(front[0], _ => 1e-300));
        double[][] scaled = Array.ConvertAll(front, f => f.Select(frame.Scaled).ToArray());
        return m == 2 ? OfTwo(scaled) : Array.ConvertAll(scaled, point => OwnBox(point, scaled));
    }

    private static double[] OfTwo(double[][] front)
    {
        int[] order = [.. Enumerable.Range(0, front.Length).OrderBy(i => front[i][0])];
        double[] areas = new double[front.Length];
        for (int rank = 0; rank < order.Length; rank++)
        {
            double[] point = front[order[rank]];
            double right = Math.Min(Reference, rank + 1 < order.Length ? front[order[rank + 1]][0] : Reference);
            double top = Math.Min(Reference, rank > 0 ? front[order[rank - 1]][1] : Reference);
            areas[order[rank]] = Math.Max(0, right - point[0]) * Math.Max(0, top - point[1]);
        }

        return areas;
    }

    /// <summary>One face of the largest cube that only this point dominates.</summary>
    private static double OwnBox(double[] point, double[][] front)
    {
        double side = Math.Max(0, Reference - point.Max());
        foreach (double[] other in front)
        {
            double lead = 0;
            for (int d = 0; d < point.Length; d++)
            {
                lead = double.MaxNative(lead, other[d] - point[d]);
            }

            side = other == point ? side : double.MinNative(side, lead);
        }

        return side * side;
    }
}
