using System.Text;
using HpcMopso.Engine;
using HpcMopso.Engine.Earlier;
using HpcMopso.Engine.Ledger;
using HpcMopso.Studies.Runs;
using HpcMopso.Studies.Tables;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Sheets;

/// <summary>
/// A table as a problem file judges it: a row for each feasible design, with its replicates averaged, and with a column
/// for each formula. The table commands then read it as any other.
/// </summary>
internal static class JudgedTable
{
    /// <param name="request">The table.</param>
    /// <param name="source">The problem. Its precheck program, if it has one, must be open.</param>
    public static TableRequest Of(TableRequest request, ProblemSource source)
    {
        Problem problem = source.Problem;
        TableRequest whole = request with { Objectives = null, Maximize = null, Where = [] };
        (NamedTable table, Matched matched) = source.Read(whole, Purpose.Records);
        if (matched.Starts.Count == 0)
        {
            throw new InvalidDataException($"{table.Name} has no row with a design");
        }

        var filter = new StartFilter(problem, "row");
        List<StartPoint> rows = filter.Judged(matched.Starts);
        filter.Notices(rows).ToList().ForEach(request.Listener.Say);
        Evaluation[] designs = FeasibleDesigns(rows, problem, sentence =>
            request.Listener.Say($"{table.Name}: {sentence}")
        );

        // A formula that has taken an output's name gets a column of its own, so that the output is kept.
        string[] computed = [.. problem.Names.Where(name => !matched.Columns.Has(name) || IsShadowing(name, source))];
        string[] own =
        [
            .. matched.Columns.Headings.Select((heading, column) => HeadingOf(column, heading, matched, computed)),
        ];
        string[] header = [.. own, .. computed];
        int[] places =
        [
            .. problem.Names.Select(name =>
                computed.Contains(name) ? Array.LastIndexOf(header, name) : matched.Columns.IndexOf(name)
            ),
        ];
        IEnumerable<string> lines = designs.Select(design =>
            Line(design, matched.Rows[RowOf(design)], places, header.Length, problem)
        );
        byte[] text = Encoding.UTF8.GetBytes(string.Join('\n', lines.Prepend(Csv.Line(header.Select(Csv.AsText)))));
        string[] objectives = [.. problem.Objectives.Select((_, d) => $"{places[problem.Variables.Count + d] + 1}")];
        string[] maximized = [.. objectives.Where((_, d) => problem.Objectives[d].Maximize)];
        return new TableRequest(request.Path, request.Listener)
        {
            Open = () => new MemoryStream(text),
            Delimiter = ',',
            DecimalMark = '.',
            IsJudged = true,
            Objectives = request.Objectives ?? Csv.Line(objectives),
            Maximize = request.Maximize ?? (request.Objectives != null || maximized is [] ? null : Csv.Line(maximized)),
            Where = request.Where,
        };
    }

    private static bool IsShadowing(string name, ProblemSource source) =>
        source.Extras.Contains(ProblemFiles.Quantities.ShadowedName(name));

    private static string HeadingOf(int column, string heading, Matched matched, string[] computed) =>
        computed.FirstOrDefault(name => matched.Columns.IndexOf(name) == column) is { } output
            ? ProblemFiles.Quantities.ShadowedName(output)
            : heading;

    /// <summary>The first row has the highest id, so that it stands for its replicates.</summary>
    private static int RowOf(Evaluation record) => (int)(-1 - record.Id);

    private static Evaluation[] FeasibleDesigns(List<StartPoint> rows, Problem problem, Action<string> say)
    {
        Evaluation[] records = [.. rows.Select((row, place) => WarmStart.RecordOf(row, id: -1 - place, problem))];
        Evaluation[] measured = Array.FindAll(records, record => record.IsMeasured);
        Evaluation[] designs = [.. Estimates.Of(measured, problem)];
        string? Broken(Evaluation design) =>
            problem.Constraints.Zip(design.G).FirstOrDefault(cell => cell.First.Violation(cell.Second) > 0).First?.Name;
        int replicates = measured.Length - measured.DistinctBy(record => new DesignKey(record.X)).Count();
        string[] infeasible =
        [
            .. designs
                .Where(design => Broken(design) != null)
                .Select(design => $"{rows[RowOf(design)].Place!.Split(", ")[^1]} breaks '{Broken(design)}'"),
        ];
        int unfinished = records.Count(record => record.State is EvaluationState.Pending or EvaluationState.Failed);
        string[] sentences =
        [
            replicates > 0 ? $"{replicates} rows are replicates, and are averaged with the first of their design." : "",
            unfinished > 0 ? $"{unfinished} rows are pending or failed." : "",
            infeasible.Length > 0
                ? $"{infeasible.Length} designs are infeasible, whatever --where says: {Quote.List(infeasible)}."
                : "",
        ];
        Array.ForEach(Array.FindAll(sentences, sentence => sentence != ""), say.Invoke);
        return Array.FindAll(designs, design => Broken(design) == null) is [_, ..] feasible
            ? feasible
            : throw new NoFeasiblePointException("no row is a finished and feasible design of the problem");
    }

    private static string Line(Evaluation design, NamedRow row, int[] places, int width, Problem problem)
    {
        static string TextOf(Value? cell) =>
            cell == null ? ""
            : cell.IsText ? Csv.AsText(cell.Text!)
            : Numbers.Format(cell.Number);
        string[] cells = [.. row.Cells.Select(TextOf), .. Enumerable.Repeat("", width - row.Cells.Length)];
        IEnumerable<string> values = Csv.Point(problem, design.X)
            .Concat(design.F.Concat(design.G).Select(Numbers.Format));
        foreach ((int place, string value) in places.Zip(values))
        {
            cells[place] = value;
        }

        return Csv.Line(cells);
    }
}
