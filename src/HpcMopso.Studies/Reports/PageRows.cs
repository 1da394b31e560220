using HpcMopso.Studies.Findings;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Reports;

/// <summary>As in rows.js.</summary>
internal enum RowKind
{
    Front,

    /// <summary>It is on its run's front, but outside the limits or objectives that the page was made with.</summary>
    LeftOut,

    /// <summary>It has the objectives of a member of the front.</summary>
    Tied,
    Dominated,

    /// <summary>One result of a noisy run, whose front is of estimates.</summary>
    Single,
    Infeasible,

    /// <summary>It is no design of the problem.</summary>
    Excluded,
    Failed,
}

/// <summary>A row of the page.</summary>
/// <param name="Source">Which of the page's fronts it belongs to.</param>
/// <param name="Kind">What it is.</param>
/// <param name="Member">Its place in that front, or −1.</param>
/// <param name="Record">Its evaluation. A member has none unless its run has a history.</param>
/// <param name="Cells">Null for a member.</param>
internal readonly record struct PageRow(int Source, RowKind Kind, int Member, Evaluation? Record, Cell[]? Cells)
{
    private const int LongestMessage = 500;

    /// <summary>Why it failed or is excluded.</summary>
    public string? Message =>
        (Record?.Failure ?? Record?.Exclusion) switch
        {
            { Length: > LongestMessage } text => $"{text[..LongestMessage]}…",
            var text => text,
        };

    public Cell At(PageFront front, int column) => Cells?[column] ?? front.CellAt(Member, column);
}

/// <summary>The rows that a page holds of one front and its run, or as many as there is room for.</summary>
internal sealed class PageRows
{
    // With plotly.js, these keep a page under 15 MB.
    private const long MostBytes = 9_000_000;
    private const long BytesForEachOtherKind = 800_000;
    private const int Sampled = 50;
    private const int LeastRows = 20;
    private readonly PageFront _front;
    private readonly int _source;
    private readonly Dictionary<long, Evaluation> _records;

    /// <param name="fronts">All of the page's, which share its room.</param>
    /// <param name="source">This one's place among them.</param>
    /// <param name="picked">A member that must be among the rows, or −1.</param>
    public PageRows(PageFront[] fronts, int source, int picked)
    {
        (_front, _source) = (fronts[source], source);
        StoredRun? stored = _front.View?.Stored;
        IEnumerable<Evaluation> records = stored?.History == null ? stored?.Result.Given ?? [] : stored.Records();
        _records = records
            .Where(past => past.State is EvaluationState.Done or EvaluationState.Failed)
            .ToDictionary(past => past.Id);
        List<PageRow> others = Others(BytesForEachOtherKind / fronts.Length);
        long room = (MostBytes / fronts.Length) - others.Sum(BytesOf);
        SortedSet<int> members =
            _front.Count == 0 ? [] : [.. Fitting(_front.Count, Member, room), .. Landmarks(picked)];
        Totals[(int)FrontKind] += _front.Count;
        Rows = [.. members.Select(Member), .. others];
    }

    /// <summary>The front comes first.</summary>
    public PageRow[] Rows { get; }

    /// <summary>By kind, how many there are in all.</summary>
    public long[] Totals { get; } = new long[Enum.GetValues<RowKind>().Length];

    private RowKind FrontKind => _front.Run is { Feasible: false } ? RowKind.Infeasible : RowKind.Front;

    private PageRow Member(int row) =>
        new(
            _source,
            FrontKind,
            row,
            _records.Count == 0 ? null : _records.GetValueOrDefault(_front.IdOf(row)),
            Cells: null
        );

    /// <summary>The picked member, the best in each objective, and the baseline.</summary>
    private IEnumerable<int> Landmarks(int picked)
    {
        int m = _front.Objectives.Length;
        IEnumerable<int> all = Enumerable.Range(0, _front.Count);
        int Best(bool maximize, int d) => all.MinBy(row => (maximize ? -1 : 1) * _front.Values[(row * m) + d]);
        IEnumerable<int> baseline =
            _records.Count == 0 ? [] : all.Where(row => Member(row).Record?.Origin == Origin.Baseline);
        return _front.Maximize.Select(Best).Concat(baseline).Append(picked).Where(row => row >= 0);
    }

    private List<PageRow> Others(long bytesForEachKind)
    {
        if (_records.Count == 0)
        {
            return [];
        }

        Result result = _front.View!.Stored!.Result;
        HashSet<long> shown =
            result.Uncertainty != null ? [] : [.. Enumerable.Range(0, _front.Count).Select(_front.IdOf)];
        var others = new List<PageRow>();
        foreach (
            var kind in _records
                .Values.Where(past => !shown.Contains(past.Id))
                .GroupBy(Sorter(result))
                .OrderBy(kind => kind.Key)
        )
        {
            Evaluation[] all = [.. kind];
            PageRow Row(int place) =>
                new(_source, kind.Key, Member: -1, all[place], CellsOf(all[place], result.Problem));
            IEnumerable<int> baseline = Enumerable
                .Range(0, all.Length)
                .Where(place => all[place].Origin == Origin.Baseline);
            others.AddRange(Fitting(all.Length, Row, bytesForEachKind).Union(baseline).Order().Select(Row));
            Totals[(int)kind.Key] = all.Length;
        }

        return others;
    }

    private static Func<Evaluation, RowKind> Sorter(Result result)
    {
        HashSet<long> members = [.. result.Ids];
        ILookup<double, double[]> byFirst = result
            .F.ToArray()
            .Chunk(result.Problem.Objectives.Count)
            .ToLookup(f => f[0]);
        return past =>
            past.Exclusion != null ? RowKind.Excluded
            : past.Failure != null ? RowKind.Failed
            : result.Problem.FirstBroken(past.G) != null ? RowKind.Infeasible
            : result.Uncertainty != null ? RowKind.Single
            : members.Contains(past.Id) ? RowKind.LeftOut
            : byFirst[past.F[0]].Any(f => f.SequenceEqual(past.F)) ? RowKind.Tied
            : RowKind.Dominated;
    }

    private Cell[] CellsOf(Evaluation past, Problem problem)
    {
        IReadOnlyList<Extra> extras = problem.Properties.Before(past.X, past.Extras);
        return
        [
            Cell.Of(past.Id),
            .. problem.Variables.Zip(past.X, Cell.Of),
            .. past.F.Concat(past.G).Select(value => double.IsNaN(value) ? new Cell("") : Cell.Of(value)),
            .. _front.Columns.Skip(1 + problem.Names.Count).Select(name => Cell.Of(name, extras)),
        ];
    }

    private long BytesOf(PageRow row)
    {
        const int Punctuation = 3;
        const int Escaped = 6;
        const int AddedColumns = 24;
        static bool IsPlain(char c) => char.IsAsciiLetterOrDigit(c) || c is '.' or '-' or ' ';
        IEnumerable<string> cells = _front.Columns.Select((_, column) => $"{row.At(_front, column)}");
        long text = cells
            .Append(row.Message ?? "")
            .Sum(cell => (long)cell.Sum(c => IsPlain(c) ? 1 : Escaped) + Punctuation);
        return text + (_records.Count > 0 || _source > 0 ? AddedColumns : 0);
    }

    private int[] Fitting(int count, Func<int, PageRow> row, long bytes)
    {
        double each = Sample.Evenly(count, Sampled).Average(i => BytesOf(row(i)));
        return Sample.Evenly(count, Math.Max(LeastRows, (long)(bytes / each)));
    }
}
