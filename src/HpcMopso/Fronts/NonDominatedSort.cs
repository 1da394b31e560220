using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Fronts;

/// <summary>
/// Ranks rows by front. In lexicographic order a row can only be dominated by earlier ones, and if a front dominates
/// it, so does every front before. So each row finds its front by bisection (Zhang, Tian, Cheng and Jin, 2015), and a
/// front need only remember its rows' other objectives.
/// </summary>
internal sealed class NonDominatedSort(NativeHeap heap, double[] points, int objectives)
{
    /// <summary>
    /// A front with more rows than this gets an archive. There may be a million fronts, so small ones are only lists.
    /// </summary>
    private const int MostListed = 32;

    private const int None = -1;
    private readonly List<Front> _fronts = [];

    // By row: the row that joined its front's list before it.
    private readonly int[] _previous = new int[points.Length / objectives];

    /// <summary>Equal rows get the same rank.</summary>
    public int[] Ranks()
    {
        int[] ranks = new int[_previous.Length];
        int last = None;
        foreach (int row in NonDominatedFilter.LexicographicOrder(heap, points, objectives))
        {
            bool repeats = last != None && Dominance.Weakly(Row(row), Row(last));
            ranks[row] = repeats ? ranks[last] : Place(row);
            last = row;
        }

        return ranks;
    }

    private ReadOnlySpan<double> Row(int row) => points.AsSpan(row * objectives, objectives);

    private int Place(int row)
    {
        ReadOnlySpan<double> rest = Row(row)[1..];
        int low = 0;
        int high = _fronts.Count;
        while (low < high)
        {
            int middle = (low + high) / 2;
            bool dominated = Covers(_fronts[middle], rest);
            low = dominated ? middle + 1 : low;
            high = dominated ? high : middle;
        }

        if (low == _fronts.Count)
        {
            _fronts.Add(new Front(None, 0, null));
        }

        _fronts[low] = Joined(_fronts[low], row);
        return low;
    }

    private bool Covers(Front front, ReadOnlySpan<double> rest)
    {
        if (front.Archive != null)
        {
            return front.Archive.Covers(rest);
        }

        for (int row = front.Last; row != None; row = _previous[row])
        {
            if (Dominance.Weakly(Row(row)[1..], rest))
            {
                return true;
            }
        }

        return false;
    }

    private Front Joined(Front front, int row)
    {
        if (front.Archive != null)
        {
            front.Archive.Add(Row(row)[1..], row);
            return front;
        }

        // With two objectives, the newest row is the best of its front in the second.
        _previous[row] = objectives <= 2 ? None : front.Last;
        if (objectives <= 2 || front.Listed < MostListed)
        {
            return new Front(row, front.Listed + 1, null);
        }

        var archive = new LinkedArchive(heap, objectives - 1);
        for (int listed = row; listed != None; listed = _previous[listed])
        {
            archive.Add(Row(listed)[1..], listed);
        }

        return new Front(None, 0, archive);
    }

    private readonly record struct Front(int Last, int Listed, LinkedArchive? Archive);
}
