using HpcMopso.Storage;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.Tables;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Runs;

/// <summary>The layout of evaluations.csv, a readable copy of the journal.</summary>
internal static class EvaluationTable
{
    private const int LeadingColumns = 3;

    /// <summary>Builds it again from the journal, in id order.</summary>
    public static void Rewrite(RunFiles files, Problem problem, string[] extras)
    {
        string Unused(string name) => Names.Unused(name, problem.Names.Concat(extras), "evaluation_");
        string header = Csv.Line([
            "id",
            Unused("status"),
            Unused("duration"),
            .. problem.Names.Concat(extras).Select(Csv.AsText),
            Unused("message"),
        ]);
        IEnumerable<Evaluation> history = Checkpoint.ReadJournal(files.Checkpoint).OrderBy(evaluation => evaluation.Id);
        IEnumerable<string> lines = history.Select(evaluation => Row(problem, extras, evaluation)).Prepend(header);
        files.Evaluations.Write(path => TextFile.WriteLines(path, lines));
    }

    public static string Row(Problem problem, string[] extras, Evaluation evaluation)
    {
        string status = evaluation.Failure == null ? "ok" : "failed";
        IEnumerable<string> outputs = evaluation
            .F.Concat(evaluation.G)
            .Select(value => double.IsNaN(value) ? "" : Numbers.Format(value));
        string message = Csv.AsText(evaluation.Failure?.ReplaceLineEndings(" ") ?? "");
        return Csv.Line([
            $"{evaluation.Id}",
            status,
            $"{evaluation.Seconds:0.######}",
            .. Csv.Point(problem, evaluation.X),
            .. outputs,
            .. Csv.Extras(extras, evaluation.Extras),
            message,
        ]);
    }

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
        string[] extras = [.. header.Skip(LeadingColumns + problem.Names.Count).SkipLast(1).Select(Csv.FromText)];
        foreach (string line in TextFile.ReadLines(path))
        {
            if (Parse(problem, extras, line) is { } evaluation && Row(problem, extras, evaluation) == line)
            {
                yield return evaluation;
            }
        }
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
            variable.Kind == VariableKind.Choice ? variable.Labels.ToList().IndexOf(Csv.FromText(cell)) : Number(cell);
        double[] x = [.. problem.Variables.Zip(cells[LeadingColumns..], Value)];
        double[] outputs = [.. cells[(LeadingColumns + x.Length)..^(extras.Length + 1)].Select(Number)];
        IEnumerable<Extra> recorded = extras
            .Zip(cells[^(extras.Length + 1)..].Select(Csv.FromText), Numbers.AsExtra)
            .Where(extra => extra.Text != "");
        bool inBounds = problem
            .Variables.Zip(x)
            .All(pair => pair.Second >= pair.First.Lower && pair.Second <= pair.First.Upper);
        string? failure = cells[1] == "failed" ? Csv.FromText(cells[^1]) : null;
        int m = problem.Objectives.Count;
        return inBounds
            ? new Evaluation(id, x, outputs[..m], outputs[m..], Number(cells[2]), failure) { Extras = [.. recorded] }
            : null;
    }
}
