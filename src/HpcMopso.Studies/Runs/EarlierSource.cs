using HpcMopso.Storage.Hosts;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.ProblemFiles;
using HpcMopso.Studies.Tables;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Runs;

/// <summary>An earlier run or a table, read for a new problem. It is never written to.</summary>
/// <param name="Rows">Each has every variable.</param>
/// <param name="HasResults">Whether they have every output that the problem needs.</param>
/// <param name="LeftOut">How many rows there were of no use, and why.</param>
/// <param name="Remark">What else its user should hear.</param>
internal sealed record EarlierSource(List<EarlierRow> Rows, bool HasResults, Tally LeftOut, string Remark)
{
    public static EarlierSource Read(TableRequest request, Problem problem, string[] needed, string[] recorded)
    {
        bool isFolder = Directory.Exists(request.Path);
        string checkpoint = isFolder ? new RunFiles(request.Path, request.Listener).Checkpoint : request.Path;
        bool isRun =
            File.Exists(checkpoint + ".journal")
            || (isFolder ? File.Exists(checkpoint) : StartsAsCheckpoint(checkpoint));
        return isRun
            ? ReadRun(request.Path, checkpoint, problem, needed)
            : ReadTable(request, problem, needed, recorded);
    }

    /// <summary>A pipe has no length, and is left unread.</summary>
    private static bool StartsAsCheckpoint(string path)
    {
        ReadOnlySpan<byte> magic = "HMOPSOCK"u8;
        if (!File.Exists(path) || new FileInfo(IHost.Current.RealPath(path)) is not { Exists: true, Length: > 8 })
        {
            return false;
        }

        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        byte[] head = new byte[magic.Length];
        file.ReadExactly(head);
        return magic.SequenceEqual(head);
    }

    private static EarlierSource ReadRun(string path, string checkpoint, Problem problem, string[] needed)
    {
        StoredRun stored = Checkpoint.Read(checkpoint);
        Problem old = stored.Result.Problem;
        string[] had = [.. old.Variables.Select(variable => variable.Name)];
        string[] has = [.. problem.Variables.Select(variable => variable.Name)];
        if (!had.ToHashSet().SetEquals(has))
        {
            throw new InvalidDataException(
                $"'{path}' has the variables {Quote.List(had)}, but this problem has {Quote.List(has)}. Fix a variable "
                    + "with equal bounds rather than removing it. For a new one, add a column to a copy of the run's "
                    + "evaluations.csv, and start from that"
            );
        }

        EarlierRow Row(Evaluation past)
        {
            var row = EarlierRow.Of(old, past);
            string folder = Path.GetFullPath(Path.Join(path, "work", $"{past.Id}"));
            if (Directory.Exists(folder))
            {
                row.Values[RunResults.EarlierFolder] = new Extra(RunResults.EarlierFolder, folder);
            }

            return row;
        }

        var leftOut = new Tally();
        List<Evaluation> all = [.. stored.Evaluations()];
        List<EarlierRow> rows = [.. all.Where(past => past.Failure == null).Select(Row)];
        leftOut.Add("that failed", all.Count - rows.Count);
        string[] lacking =
        [
            .. needed.Where(name => rows.Count > 0 && rows.TrueForAll(row => row.Output(name) == null)),
        ];
        if (lacking.Length == 0)
        {
            return new EarlierSource(
                rows,
                HasResults: true,
                leftOut,
                stored.History == null ? " It has only kept its front." : ""
            );
        }

        Result front = stored.Result;
        leftOut.Add("not on its front", rows.Count - front.Count);
        return new EarlierSource(
            [.. Enumerable.Range(0, front.Count).Select(front.Row).Select(Row)],
            HasResults: false,
            leftOut,
            $" It has not recorded {Quote.List(lacking)}."
        );
    }

    private static EarlierSource ReadTable(TableRequest request, Problem problem, string[] needed, string[] recorded)
    {
        using var table = new TableReader(request with { HasNoObjectives = true });
        string[] variables = [.. problem.Variables.Select(variable => variable.Name)];
        Dictionary<string, int> columns = Match(
            table.Columns,
            [.. variables, .. needed, .. recorded, .. needed.Select(Quantities.ShadowedName)]
        );
        bool hasResults = needed.Length == 0 || needed.Any(columns.ContainsKey);
        if (variables.Concat(hasResults ? needed : []).Except(columns.Keys).ToArray() is [_, ..] lacking)
        {
            string present = table.Columns.Names.Length == 0 ? "none at all" : Quote.List(table.Columns.Names);
            throw new InvalidDataException(
                $"{table.Name} has no column {Quote.List(lacking)}; it has {present}. It needs "
                    + "every variable by name, and every output, or none if its points are to be evaluated"
            );
        }

        HashSet<string> choices = [.. problem.Variables.Where(v => v.Kind == VariableKind.Choice).Select(v => v.Name)];
        HashSet<string> numeric = [.. variables.Except(choices), .. needed];
        var rows = new List<EarlierRow>();
        var leftOut = new Tally();
        while (table.Read([]) is { } cells)
        {
            var row = new EarlierRow($"line {table.Line}", []);
            string? fault = null;
            foreach ((string name, int column) in columns)
            {
                string cell = cells[column].Trim();
                string? wrong = table.ReadNumber(cell, out double number);
                row.Values[name] = new Extra(name, wrong == null ? number : double.NaN, Csv.FromText(cell));
                bool isBlank = cell == "" || cell.Equals("nan", StringComparison.OrdinalIgnoreCase);
                bool matters = numeric.Contains(name) && (!isBlank || !needed.Contains(name));
                fault ??= wrong != null && matters ? $"{row.Place}: {name} {Quote.Of(cell)} {wrong}" : null;
            }

            if (fault == null)
            {
                rows.Add(row);
            }
            else
            {
                leftOut.Add("that cannot be read", 1, fault);
            }
        }

        leftOut.Add("with too few or too many cells", table.Invalid);
        string[] unused = [.. table.Columns.Names.Where((_, column) => !columns.ContainsValue(column))];
        string remark = unused.Length == 0 ? "" : $" Columns not used: {Quote.List(unused)}.";
        return rows.Count > 0
            ? new EarlierSource(rows, hasResults, leftOut, remark)
            : throw new InvalidDataException($"{table.Name} has no row to start from.{leftOut}");
    }

    /// <summary>Names match loosely, but a column goes to the name that it spells exactly before any other.</summary>
    private static Dictionary<string, int> Match(ColumnChoice columns, string[] names) =>
        (
            from name in names.Distinct()
            let column = columns.ColumnCalled(name)
            where column != null
            orderby columns.Names[column.Value] != name
            select (Name: name, Column: column.Value)
        )
            .DistinctBy(match => match.Column)
            .ToDictionary();
}
