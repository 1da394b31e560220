using System.Text;
using HpcMopso.Engine;
using HpcMopso.Engine.Earlier;
using HpcMopso.Engine.Ledger;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.Runs;
using HpcMopso.Studies.Tables;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Sheets;

/// <summary>
/// A table as a problem file judges it: a row for each feasible design, with its replicates averaged, and with a column
/// for each formula. A noisy problem's has the front of its estimates, with their errors. The table commands then read
/// it as any other.
/// </summary>
internal static class JudgedTable
{
    private const string NoDesign = "no row is a finished and feasible design of the problem";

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
        void Say(string sentence) => request.Listener.Say($"{table.Name}: {sentence}");
        Result? estimated = source.IsNoisy ? Estimated(rows, problem, Say) : null;
        Evaluation[] designs = estimated == null ? FeasibleDesigns(rows, problem, Say) : DesignsOf(estimated, rows);

        (List<string> header, int[] places) = Layout(matched.Columns, source);
        UncertaintyCells? errors = estimated == null ? null : new UncertaintyCells(estimated, header);
        string[] more = errors?.Names ?? [];
        IEnumerable<string> lines = designs.Select(
            (design, row) =>
                Csv.Line([
                    .. Cells(design, matched.Rows[RowOf(design)], places, header.Count, problem),
                    .. more.Select((_, column) => $"{errors!.At(row, column)}"),
                ])
        );
        string headings = Csv.Line(header.Concat(more).Select(Csv.AsText));
        byte[] text = Encoding.UTF8.GetBytes(string.Join('\n', lines.Prepend(headings)));
        int[] objectives = [.. places.Skip(problem.Variables.Count).Take(problem.Objectives.Count)];
        int[] maximized = [.. objectives.Where((_, d) => problem.Objectives[d].Maximize)];
        return new TableRequest(request.Path, request.Listener)
        {
            Open = () => new MemoryStream(text),
            Delimiter = ',',
            DecimalMark = '.',
            Dialect = new Dialect(objectives, maximized, Source: null),
            Objectives = request.Objectives,
            Maximize = request.Maximize,
            Where = request.Where,
        };
    }

    /// <summary>
    /// The table's headings, with one more for each name of the problem that it lacks; and each name's column.
    /// </summary>
    private static (List<string> Header, int[] Places) Layout(ColumnMap columns, ProblemSource source)
    {
        List<string> header = [.. columns.Headings];
        int PlaceOf(string name)
        {
            string shadowed = ProblemFiles.Quantities.ShadowedName(name);
            int place = columns.Has(name)
                ? columns.IndexOf(name)
                : columns.Others.FirstOrDefault(column => ColumnMap.Loose(header[column]) == ColumnMap.Loose(name), -1);

            // A formula that has taken an output's name must not replace the output.
            bool holdsOutput = place >= 0 && source.Extras.Contains(shadowed) && !columns.Has(shadowed);
            if (place >= 0 && !holdsOutput)
            {
                return place;
            }

            if (holdsOutput)
            {
                header[place] = shadowed;
            }

            header.Add(name);
            return header.Count - 1;
        }

        return (header, [.. source.Problem.Names.Concat(source.Problem.Properties.NamesBefore([])).Select(PlaceOf)]);
    }

    /// <summary>The first row has the highest id, so that it stands for its replicates.</summary>
    private static int RowOf(Evaluation record) => (int)(-1 - record.Id);

    private static Result Estimated(List<StartPoint> rows, Problem problem, Action<string> say)
    {
        List<StartPoint> results = rows.FindAll(row => row is { IsKnown: true, Exclusion: null });
        using var optimizer = new Optimizer(problem, new Settings { Noisy = true, Seed = 0 }, results);
        Result result = optimizer.GetResult();
        say("The problem is noisy, so the values are estimates from all the rows, with standard errors.");
        return result.Feasible ? result : throw new NoFeasiblePointException(NoDesign);
    }

    /// <summary>Each under the id of its first row.</summary>
    private static Evaluation[] DesignsOf(Result front, List<StartPoint> rows)
    {
        ILookup<DesignKey, int> places = Enumerable
            .Range(0, rows.Count)
            .ToLookup(place => new DesignKey(rows[place].X));
        Evaluation Numbered(Evaluation design) => design with { Id = -1 - places[new DesignKey(design.X)].First() };
        return [.. Enumerable.Range(0, front.Count).Select(front.Row).Select(Numbered)];
    }

    private static Evaluation[] FeasibleDesigns(List<StartPoint> rows, Problem problem, Action<string> say)
    {
        Evaluation[] records = [.. rows.Select((row, place) => WarmStart.RecordOf(row, id: -1 - place, problem))];
        Evaluation[] measured = Array.FindAll(records, record => record.IsMeasured);
        Evaluation[] designs = [.. Estimates.Of(measured, problem)];
        string? Broken(Evaluation design) => problem.FirstBroken(design.G)?.Name;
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
            measured.DistinctBy(record => new DesignKey([.. record.X, .. record.F, .. record.G])).Count()
            > measured.Length - replicates
                ? Revisions.NoiseAdvice
                : "",
            unfinished > 0 ? $"{unfinished} rows are pending or failed." : "",
            infeasible.Length > 0
                ? $"{infeasible.Length} designs are infeasible, whatever --where says: {Quote.List(infeasible)}."
                : "",
        ];
        Array.ForEach(Array.FindAll(sentences, sentence => sentence != ""), say.Invoke);
        return Array.FindAll(designs, design => Broken(design) == null) is [_, ..] feasible
            ? feasible
            : throw new NoFeasiblePointException(NoDesign);
    }

    private static string[] Cells(Evaluation design, NamedRow row, int[] places, int width, Problem problem)
    {
        string[] cells = [.. row.Cells.Select(Csv.Of), .. Enumerable.Repeat("", width - row.Cells.Length)];
        IEnumerable<string> values = Csv.Point(problem, design.X)
            .Concat(design.F.Concat(design.G).Select(Numbers.Format))
            .Concat(Csv.Extras(problem.Properties.NamesBefore([]), problem.Properties.Before(design.X, [])));
        foreach ((int place, string value) in places.Zip(values))
        {
            cells[place] = value;
        }

        return cells;
    }
}
