using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Reports;

internal enum RowKind
{
    Front,
    Dominated,
    Infeasible,
    Failed,
}

/// <summary>A row of the page: a member of the front, by its place there, or else some other evaluation.</summary>
internal readonly record struct PageRow(RowKind Kind, int Member, OtherRow? Other = null);

internal sealed record OtherRow(Cell[] Cells, string? Failure);

/// <summary>
/// The rows that a page holds: the front and a run's other evaluations, or as many as there is room for.
/// </summary>
internal sealed class PageRows
{
    // With plotly.js, these keep a page under 15 MB.
    private const long MostBytes = 8_000_000;
    private const long BytesForEachOtherKind = 1_000_000;
    private const int Sampled = 50;
    private const int LeastRows = 20;
    private const int LongestFailure = 500;
    private readonly PageFront _front;

    /// <param name="front">The front.</param>
    /// <param name="history">Every evaluation of its run, if it has one.</param>
    /// <param name="chosen">A row of the front that must be among them.</param>
    /// <param name="baseline">An evaluation that must be among them too.</param>
    public PageRows(PageFront front, IReadOnlyList<Evaluation> history, int chosen, Evaluation? baseline = null)
    {
        _front = front;
        RowKind frontKind = front.Run is { Feasible: false } ? RowKind.Infeasible : RowKind.Front;
        HashSet<double> ids = history.Count == 0 ? [] : [.. Enumerable.Range(0, front.Count).Select(front.IdOf)];
        ILookup<RowKind, Evaluation> others = history.Where(past => !ids.Contains(past.Id)).ToLookup(KindOf);
        var rest = new List<PageRow>();
        long bytes = MostBytes;
        foreach (IGrouping<RowKind, Evaluation> group in others.OrderBy(group => group.Key))
        {
            Evaluation[] all = [.. group];
            PageRow[] rows = Array.ConvertAll(Fitting(all.Length, i => RowOf(all[i]), BytesForEachOtherKind), i =>
                RowOf(all[i])
            );
            bytes -= rows.Sum(BytesOf);
            Totals[(int)group.Key] = all.Length;
            rest.AddRange(rows);
        }

        PageRow Member(int row) => new(frontKind, row);
        List<int> members = front.Count == 0 ? [] : [.. Fitting(front.Count, Member, bytes)];
        int baselineMember =
            baseline == null
                ? -1
                : Enumerable.Range(0, front.Count).FirstOrDefault(row => front.IdOf(row) == baseline.Id, -1);
        foreach (
            int row in front.Count == 0 ? [] : Extremes().Append(chosen).Append(baselineMember).Where(row => row >= 0)
        )
        {
            if (members.BinarySearch(row) is < 0 and int missing)
            {
                members.Insert(~missing, row);
            }
        }

        Totals[(int)frontKind] += front.Count;
        Chosen = members.IndexOf(chosen);
        Baseline = members.IndexOf(baselineMember);
        if (baseline != null && baselineMember < 0)
        {
            rest.RemoveAll(row => row.Other!.Cells[0] == Cell.Of(baseline.Id));
            rest.Add(RowOf(baseline));
            Totals[(int)KindOf(baseline)] += baseline.Exclusion == null ? 0 : 1;
            Baseline = members.Count + rest.Count - 1;
        }

        Rows = new PageRow[members.Count + rest.Count];
        for (int i = 0; i < members.Count; i++)
        {
            Rows[i] = Member(members[i]);
        }

        rest.CopyTo(Rows, members.Count);
    }

    /// <summary>The front comes first.</summary>
    public PageRow[] Rows { get; }

    /// <summary>By kind, how many there are in all.</summary>
    public long[] Totals { get; } = new long[Enum.GetValues<RowKind>().Length];

    /// <summary>Where the chosen row is, or −1.</summary>
    public int Chosen { get; }

    /// <summary>Where the baseline is, or −1.</summary>
    public int Baseline { get; }

    public Cell CellAt(PageRow row, int column) => row.Other?.Cells[column] ?? _front.CellAt(row.Member, column);

    private long BytesOf(PageRow row)
    {
        const int Punctuation = 3;
        const int Escaped = 6;
        static bool IsPlain(char c) => char.IsAsciiLetterOrDigit(c) || c is '.' or '-' or ' ';
        IEnumerable<string> cells = _front.Columns.Select((_, column) => $"{CellAt(row, column)}");
        return cells
            .Append(row.Other?.Failure ?? "")
            .Sum(cell => (long)cell.Sum(c => IsPlain(c) ? 1 : Escaped) + Punctuation);
    }

    private int[] Fitting(int count, Func<int, PageRow> row, long bytes)
    {
        double each = Sample.Evenly(count, Sampled).Average(i => BytesOf(row(i)));
        return Sample.Evenly(count, Math.Max(LeastRows, (long)(bytes / each)));
    }

    private IEnumerable<int> Extremes()
    {
        int m = _front.Objectives.Length;
        int Best(bool maximize, int d) =>
            Enumerable.Range(0, _front.Count).MinBy(row => (maximize ? -1 : 1) * _front.Values[(row * m) + d]);
        return _front.Maximize.Select(Best);
    }

    private RowKind KindOf(Evaluation past)
    {
        if (past.Failure != null)
        {
            return RowKind.Failed;
        }

        Problem problem = _front.View!.Stored!.Result.Problem;
        bool breaksALimit = problem.FirstBroken(past.G) != null;
        return breaksALimit || past.Exclusion != null ? RowKind.Infeasible : RowKind.Dominated;
    }

    private PageRow RowOf(Evaluation past)
    {
        Problem problem = _front.View!.Stored!.Result.Problem;
        IReadOnlyList<Extra> extras = problem.Properties.Before(past.X, past.Extras);
        Cell[] cells =
        [
            Cell.Of(past.Id),
            .. problem.Variables.Zip(past.X, Cell.Of),
            .. past.F.Concat(past.G).Select(value => double.IsNaN(value) ? new Cell("") : Cell.Of(value)),
            .. _front.Columns.Skip(1 + problem.Names.Count).Select(name => Cell.Of(name, extras)),
        ];
        string? failure = past.Failure is { Length: > LongestFailure } text
            ? $"{text[..LongestFailure]}…"
            : past.Failure;
        return new PageRow(KindOf(past), Member: -1, new OtherRow(cells, failure));
    }
}
