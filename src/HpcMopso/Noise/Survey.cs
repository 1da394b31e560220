using System.Runtime.InteropServices;
using HpcMopso.Archives;
using HpcMopso.Fronts;
using HpcMopso.Memory;
using HpcMopso.Problems;

namespace HpcMopso.Noise;

/// <summary>
/// What a front is estimated from: as many of a run's designs as a model can soon take in. They must be chosen without
/// regard to luck, since the lucky would mislead without the unlucky. So they are the latest designs, and before those
/// the latest that were repeated, of which only the later results count. The leading designs are added, but say
/// nothing of their neighbours.
/// </summary>
internal sealed class Survey
{
    private const int MostRecent = 1500;
    private const int MostRepeated = 1500;

    /// <summary>In standard errors.</summary>
    private const double Caution = 1.5;

    // In the table, the first of the recent designs, and the first from which all repeated ones are there.
    private readonly int _firstRecent;
    private readonly int _firstRepeated;

    /// <param name="heap">It holds the table.</param>
    /// <param name="all">The run's designs.</param>
    /// <param name="space">Their space.</param>
    public Survey(NativeHeap heap, Measurements all, SearchSpace space)
    {
        int firstRecent = Math.Max(0, all.Count - MostRecent);
        List<int> repeated = [];
        for (int design = firstRecent - 1; design >= 0 && repeated.Count < MostRepeated; design--)
        {
            if (all.Successes(design) > Sample.Early)
            {
                repeated.Add(design);
            }
        }

        int[] leading = LeadingAmong(all);
        int[] chosen = [.. Enumerable.Range(firstRecent, all.Count - firstRecent).Union(repeated).Union(leading)];
        Array.Sort(chosen);
        Table = all.Copy(heap, chosen);
        Space = space;
        Leading = Array.ConvertAll(leading, design => Array.BinarySearch(chosen, design));
        _firstRecent = chosen.Length - (all.Count - firstRecent);
        _firstRepeated = repeated is [.., int oldest] ? Array.BinarySearch(chosen, oldest) : _firstRecent;
    }

    /// <summary>A copy of those designs.</summary>
    public Measurements Table { get; }

    public SearchSpace Space { get; }

    /// <summary>Designs that are roughly the front, and show what values matter.</summary>
    public int[] Leading { get; }

    public Neighbourhoods Homes => field ??= new Neighbourhoods(Table, Space);

    /// <summary>What a design's sample may say of its neighbours: a mean, and how many results that is of.</summary>
    public (double Mean, double Count) FairPart(int design, Sample sample)
    {
        if (design >= _firstRecent)
        {
            return (sample.Mean, sample.Count);
        }

        bool isFair = design >= _firstRepeated && sample.Count > Sample.Early && double.IsFinite(sample.LateMean);
        return isFair ? (sample.LateMean, sample.Count - Sample.Early) : (sample.Mean, 0);
    }

    public bool IsFair(int design) => FairPart(design, Table.Samples(design)[0]).Count > 0;

    /// <summary>The front by cautious values, or else the least-violating design.</summary>
    private static int[] LeadingAmong(Measurements all)
    {
        List<int> feasible = [];
        List<double> points = [];
        (int nearest, double least) = (-1, Score.FailedViolation);
        for (int design = 0; design < all.Count; design++)
        {
            Score score = all.Leaning(design, Caution).Score;
            (nearest, least) = score.Violation < least ? (design, score.Violation) : (nearest, least);
            if (score.Feasible)
            {
                feasible.Add(design);
                points.AddRange(score.Objectives);
            }
        }

        bool[] keep = new bool[feasible.Count];
        NonDominatedFilter.Mark(CollectionsMarshal.AsSpan(points), all.Objectives, keep);
        return feasible.Count > 0 || nearest < 0 ? [.. feasible.Where((_, row) => keep[row])] : [nearest];
    }
}
