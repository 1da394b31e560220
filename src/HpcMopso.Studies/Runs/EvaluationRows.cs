using HpcMopso.Storage;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.Tables;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Runs;

/// <summary>The layout of evaluations.csv, a readable copy of the ledger.</summary>
internal static class EvaluationRows
{
    private const int LeadingColumns = 3;

    public static string Header(Problem problem, string[] extras)
    {
        string Unused(string name) => Names.Unused(name, problem.Names.Concat(extras), Bookkeeping.Prefix);
        return Csv.Line([
            "id",
            Unused("status"),
            Unused("duration"),
            .. problem.Names.Concat(extras).Select(Csv.AsText),
            Unused("message"),
            Unused("feasible"),
            Unused("origin"),
        ]);
    }

    public static string Row(Problem problem, string[] extras, Evaluation record) =>
        string.Join(
            ',',
            RowToMessage(problem, extras, record),
            Bookkeeping.FeasibilityOf(record, problem),
            Names.Of(record.Origin)
        );

    /// <summary>
    /// The rows that are exactly as <see cref="Row"/> writes them. The file has no checksums, and that leaves out a row
    /// that was cut short, or that a spreadsheet has rounded and saved.
    /// </summary>
    public static IEnumerable<Evaluation> ReadIntact(RunFiles files, Problem problem)
    {
        string path = files.Evaluations.Current;
        if (!File.Exists(path) || WasSavedAgain(path))
        {
            yield break;
        }

        string[] header = CellSplitter.Split(TextFile.ReadLines(path).FirstOrDefault(""), ',') ?? [];

        // Before release 0.3.0 the message was the last column.
        bool hasOrigin = header is [.., var last] && last.EndsWith("origin", StringComparison.Ordinal);
        string[] extras =
        [
            .. header.Skip(LeadingColumns + problem.Names.Count).SkipLast(hasOrigin ? 3 : 1).Select(Csv.FromText),
        ];
        foreach (string whole in TextFile.ReadLines(path))
        {
            string line = hasOrigin ? WithoutLastCell(WithoutLastCell(whole)) : whole;
            if (Parse(problem, extras, line) is { } evaluation && RowToMessage(problem, extras, evaluation) == line)
            {
                yield return evaluation;
            }
        }
    }

    private static string WithoutLastCell(string line) => line[..Math.Max(0, line.LastIndexOf(','))];

    private static string RowToMessage(Problem problem, string[] extras, Evaluation record)
    {
        static string Number(double value) => double.IsNaN(value) ? "" : Numbers.Format(value);
        string message = Bookkeeping.MessageOf(record) ?? "";
        return Csv.Line([
            $"{record.Id}",
            Bookkeeping.StatusOf(record),
            double.IsNaN(record.Seconds) ? "" : $"{record.Seconds:0.######}",
            .. Csv.Point(problem, record.X),
            .. record.F.Concat(record.G).Select(Number),
            .. Csv.Extras(extras, problem.Properties.Before(record.X, record.Extras)),
            Csv.AsText(message.ReplaceLineEndings(" ")),
        ]);
    }

    /// <summary>Spreadsheets end lines with CR LF, which no row of ours holds.</summary>
    private static bool WasSavedAgain(string path)
    {
        using FileStream stream = DurableFile.OpenShared(path);
        int next = stream.ReadByte();
        while (next is not (-1 or '\n' or '\r'))
        {
            next = stream.ReadByte();
        }

        return next == '\r';
    }

    private static Evaluation? Parse(Problem problem, string[] extras, string line)
    {
        string[]? cells = CellSplitter.Split(line, ',');
        if (
            cells?.Length != LeadingColumns + problem.Names.Count + extras.Length + 1
            || !long.TryParse(cells[0], out long id)
        )
        {
            return null;
        }

        static double Number(string cell) => Numbers.TryParse(cell, out double value) ? value : double.NaN;
        static double Value(Variable variable, string cell) =>
            variable.Kind == VariableKind.Choice ? variable.IndexOfLabel(Csv.FromText(cell)) : Number(cell);
        double[] x = [.. problem.Variables.Zip(cells[LeadingColumns..], Value)];
        problem.Conditions.Blank(x);
        double[] outputs = [.. cells[(LeadingColumns + x.Length)..^(extras.Length + 1)].Select(Number)];
        IEnumerable<Extra> recorded = extras
            .Zip(cells[^(extras.Length + 1)..].Select(Csv.FromText), Numbers.AsExtra)
            .Where(extra => extra.Text != "");
        bool inBounds =
            problem.CanShow(x)
            && !problem.Variables.Zip(x).Any(pair => pair.Second < pair.First.Lower || pair.Second > pair.First.Upper);
        string? failure = cells[1] == "failed" ? Csv.FromText(cells[^1]) : null;
        int m = problem.Objectives.Count;
        return inBounds
            ? new Evaluation(id, x, outputs[..m], outputs[m..], Number(cells[2]), failure) { Extras = [.. recorded] }
            : null;
    }
}
