using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Surrogate;

/// <summary>Chooses what the models learn from, and what the search for a point starts from.</summary>
internal sealed class Evidence(SearchContext run)
{
    private const int MostMembers = 256;

    /// <summary>Only the latest results are looked through, so that the cost stops growing.</summary>
    private const int Horizon = 1500;
    private const int InfeasibleStarts = 8;
    private readonly Rows<int> _found = new(run.Heap);

    public Rejections Rejected { get; } = new(run);

    /// <summary>As they were at the last <see cref="Refresh"/>.</summary>
    public Hint[] Hints { get; private set; } = [];

    /// <summary>The results and the hints.</summary>
    public int Count => run.History.Count + Hints.Length;

    public void Refresh() => Hints = run.Hints();

    /// <summary>All of them, or the nearest to a point.</summary>
    public Hint[] HintsNear(double[] focus, int most) =>
        Hints.Length <= most
            ? Hints
            : [.. Hints.OrderBy(hint => run.Space.SquaredDistance(focus, hint.Unit)).Take(most)];

    /// <summary>While the archive is empty, the objectives of the best of these stand in for it.</summary>
    public List<double[]> FrontAmong(Hint[] hints)
    {
        bool Counts(Hint hint) => hint.IsFeasible || (run.History.Count == 0 && !hint.HasFailed);
        List<double[]> all =
        [
            .. hints.Where(Counts).Select(hint => hint.Objectives).Where(f => f.All(double.IsFinite)),
        ];
        return all.FindAll(f => !all.Exists(other => Dominance.Strictly(other, f)));
    }

    /// <summary>The point of the space that is nearest to a hint.</summary>
    public double[] Inside(Hint hint)
    {
        double[] unit = [.. hint.Unit];
        run.Space.Confine(unit);
        return unit;
    }

    /// <summary>Rows of the history: all, or the nearest to a point and the latest.</summary>
    public int[] RowsNear(ReadOnlySpan<double> focus, int most)
    {
        int count = run.History.Count;
        if (count <= most)
        {
            return [.. Enumerable.Range(0, count)];
        }

        int first = Math.Max(0, count - Horizon);
        int[] rows = [.. Enumerable.Range(first, count - first)];
        (double Distance, int Row)[] keyed = new (double, int)[rows.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            bool isLatest = rows[i] >= count - (most / 4);
            keyed[i] = (isLatest ? 0 : run.Space.SquaredDistance(focus, run.History[rows[i]].Unit), rows[i]);
        }

        Array.Sort(keyed);
        return [.. keyed.Take(most).Select(entry => entry.Row).Order()];
    }

    /// <summary>The members' slots; of a large archive a sample, with the best in each objective.</summary>
    public int[] Members()
    {
        ArchiveView archive = run.Archive;
        if (archive.Count <= MostMembers)
        {
            return archive.Members.ToArray();
        }

        IEnumerable<int> sample = Enumerable.Range(0, MostMembers).Select(_ => archive.RandomSlot(run.Random));
        return [.. sample.Concat(Enumerable.Range(0, run.Objectives).Select(archive.BestSlot)).Distinct()];
    }

    /// <summary>The slots of the members that are nearest to a point, the nearest first.</summary>
    public int[] MembersNear(double[] focus) =>
        [
            .. run
                .Archive.Members.ToArray()
                .OrderBy(slot => run.Space.SquaredDistance(focus, run.Archive.Unit(slot)))
                .Take(MostMembers),
        ];

    /// <summary>The members among some rows, or if there are none, the least-violating of them.</summary>
    public List<double[]> Starts(int[] rows)
    {
        int[] chosen = Array.FindAll(rows, row => IsMember(run.History[row].Score));
        IEnumerable<int> nearest = rows.OrderBy(row => run.History[row].Score.Violation).Take(InfeasibleStarts);
        return [.. (chosen.Length > 0 ? chosen : nearest).Select(row => run.History[row].Unit.ToArray())];
    }

    /// <summary>Only a member itself, or its equal, is as good as a member in every objective.</summary>
    private bool IsMember(Score score)
    {
        _found.Clear();
        return score.Feasible && !run.Archive.Find<Above>(score.Objectives, _found, limit: 0);
    }
}
