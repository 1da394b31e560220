using HpcMopso.Archives;
using HpcMopso.Searches.Default;

namespace HpcMopso.Searches.Surrogate;

/// <summary>
/// Leaders that are mostly drawn by their contribution to the hypervolume, which favours knees, gaps and members that
/// are ahead of their neighbours. The chance is the square of that. It is exact for two objectives; for more, it is
/// estimated from a member's lead over a sample.
/// </summary>
internal sealed class ContributionLeaders(SearchContext run, Swarm swarm) : Leaders(run, swarm)
{
    private const double ContributionChance = 0.6;
    private const double Reference = 1.1;
    private const int MostMembers = 4096;
    private const int Sampled = 192;
    private readonly SearchContext _run = run;

    public override void Choose(Span<int> leaders)
    {
        base.Choose(leaders);
        ArchiveView archive = _run.Archive;
        if (archive.Count == 0)
        {
            return;
        }

        bool whole = archive.Count <= (_run.Objectives == 2 ? MostMembers : Sampled);
        int[] slots = whole
            ? archive.Members.ToArray()
            : [.. Enumerable.Range(0, Sampled).Select(_ => archive.RandomSlot(_run.Random)).Distinct()];
        double[] bounds = RunningChances(Array.ConvertAll(slots, slot => archive.Objectives(slot).ToArray()));
        foreach (ref int leader in leaders)
        {
            if (bounds[^1] > 0 && _run.Random.Chance(ContributionChance))
            {
                int index = Array.BinarySearch(bounds, _run.Random.Uniform() * bounds[^1]);
                leader = slots[Math.Min(index < 0 ? ~index : index, slots.Length - 1)];
            }
        }
    }

    /// <summary>Each as a share of the front's own box. Members outside it have none.</summary>
    internal static double[] Contributions(double[][] front)
    {
        int m = front[0].Length;
        Frame frame = Frame.Of(front, Array.ConvertAll(front[0], _ => 1e-300));
        double[][] scaled = Array.ConvertAll(front, f => f.Select(frame.Scaled).ToArray());
        return m == 2 ? OfTwo(scaled) : Array.ConvertAll(scaled, point => OwnBox(point, scaled));
    }

    private static double[] RunningChances(double[][] front)
    {
        double sum = 0;
        return Array.ConvertAll(Contributions(front), contribution => sum += contribution * contribution);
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
