using HpcMopso.Cli.Tables;
using HpcMopso.Cli.Text;

namespace HpcMopso.Cli.Reports;

internal enum RowKind
{
    Front,
    Dominated,
    Infeasible,
    Failed,
}

/// <summary>A row of the page. Cells travel as text, so that an export gives back exactly what came in.</summary>
internal sealed record PageRow(RowKind Kind, string[] Cells, string? Failure = null);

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
    private readonly FrontTable _table;

    /// <param name="table">The front.</param>
    /// <param name="history">Every evaluation of its run, if it has one.</param>
    /// <param name="chosen">A row of the front that must be among them.</param>
    public PageRows(FrontTable table, IReadOnlyList<Evaluation> history, int chosen)
    {
        _table = table;
        RowKind frontKind = table.Run is { Feasible: false } ? RowKind.Infeasible : RowKind.Front;
        HashSet<string> members = history.Count == 0 ? [] : [.. table.Rows.Select(row => row[0])];
        ILookup<RowKind, Evaluation> others = history.Where(past => !members.Contains($"{past.Id}")).ToLookup(KindOf);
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

        PageRow Member(int row) =>
            new(frontKind, table.Run == null ? table.Rows[row] : Array.ConvertAll(table.Rows[row], Csv.FromText));
        int[] front =
            table.Rows.Length == 0
                ? []
                : [.. Fitting(table.Rows.Length, Member, bytes).Concat(Extremes()).Append(chosen).Distinct().Order()];
        Totals[(int)frontKind] += table.Rows.Length;
        Chosen = Array.IndexOf(front, chosen);
        Rows = [.. front.Select(Member), .. rest];
    }

    /// <summary>The front comes first.</summary>
    public PageRow[] Rows { get; }

    /// <summary>By kind, how many there are in all.</summary>
    public long[] Totals { get; } = new long[Enum.GetValues<RowKind>().Length];

    /// <summary>Where the chosen row is, or −1.</summary>
    public int Chosen { get; }

    private static long BytesOf(PageRow row)
    {
        const int Punctuation = 3;
        const int Escaped = 6;
        static bool IsPlain(char c) => char.IsAsciiLetterOrDigit(c) || c is '.' or '-' or ' ';
        return row
            .Cells.Append(row.Failure ?? "")
            .Sum(cell => (long)cell.Sum(c => IsPlain(c) ? 1 : Escaped) + Punctuation);
    }

    private static int[] Evenly(int count, long wanted)
    {
        int size = (int)Math.Min(count, wanted);
        return [.. Enumerable.Range(0, size).Select(i => (int)((long)i * count / size))];
    }

    private static int[] Fitting(int count, Func<int, PageRow> row, long bytes)
    {
        double each = Evenly(count, Sampled).Average(i => BytesOf(row(i)));
        return Evenly(count, Math.Max(LeastRows, (long)(bytes / each)));
    }

    private IEnumerable<int> Extremes()
    {
        int m = _table.Columns.Objectives.Length;
        int Best(int d) =>
            Enumerable
                .Range(0, _table.Rows.Length)
                .MinBy(row => (_table.Columns.Maximize[d] ? -1 : 1) * _table.Values[(row * m) + d]);
        return Enumerable.Range(0, m).Select(Best);
    }

    private RowKind KindOf(Evaluation past)
    {
        if (past.Failure != null)
        {
            return RowKind.Failed;
        }

        Problem problem = _table.View!.Stored!.Result.Problem;
        bool breaksALimit = problem.Constraints.Zip(past.G).Any(pair => pair.First.Violation(pair.Second) > 0);
        return breaksALimit ? RowKind.Infeasible : RowKind.Dominated;
    }

    private PageRow RowOf(Evaluation past)
    {
        Problem problem = _table.View!.Stored!.Result.Problem;
        string[] cells =
        [
            $"{past.Id}",
            .. problem.Variables.Zip(past.X, Numbers.Format),
            .. past.F.Concat(past.G).Select(value => double.IsNaN(value) ? "" : Numbers.Format(value)),
            .. Csv.Extras(_table.Columns.Names.Skip(1 + problem.Names.Count), past.Extras).Select(Csv.FromText),
        ];
        return new PageRow(
            KindOf(past),
            cells,
            past.Failure is { Length: > LongestFailure } text ? $"{text[..LongestFailure]}…" : past.Failure
        );
    }
}
