using HpcMopso.Engine.Earlier;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Tables;

/// <summary>
/// The columns of a table that say how each row stands: status, duration, message, feasible and origin.
/// </summary>
internal static class Bookkeeping
{
    /// <summary>It goes before one of these names for as long as the problem has that name too.</summary>
    public const string Prefix = "evaluation_";

    public static string StatusOf(Evaluation record) =>
        record switch
        {
            { State: EvaluationState.Done, Exclusion: null } => "ok",
            { State: EvaluationState.Done } => "excluded",
            _ => Names.Of(record.State),
        };

    /// <summary>
    /// 1 if a record could be on the front, 0 if it breaks a limit or is excluded, and blank if it has no result.
    /// </summary>
    public static string FeasibilityOf(Evaluation record, Problem problem)
    {
        if (record.State != EvaluationState.Done)
        {
            return "";
        }

        bool breaksALimit = problem.FirstBroken(record.G) != null;
        return breaksALimit || record.Exclusion != null ? "0" : "1";
    }

    public static string? MessageOf(Evaluation record) => record.Failure ?? record.Exclusion;

    /// <summary>
    /// In any table, "failed" in a column status marks a failure. In a table of a run's evaluations, these columns
    /// also give each row's duration and cause, and are then no outputs.
    /// </summary>
    public static NamedTable Applied(NamedTable table, IListener? listener)
    {
        int status = ColumnCalled(table, "status");
        int duration = ColumnCalled(table, "duration");
        int message = ColumnCalled(table, "message");
        if (status < 0 || table.Variables != null)
        {
            return table;
        }

        bool isOurs = duration >= 0 && message >= 0 && table.Rows.TrueForAll(row => IsOurs(Word(row, status)));
        string[] unknown =
        [
            .. table.Rows.Select(row => Word(row, status)).OfType<string>().Where(word => !IsKnown(word)).Distinct(),
        ];
        if (unknown.Length > 0)
        {
            string words = Quote.List(unknown.Select(word => Quote.Of(word)));
            listener?.Say($"{table.Name}: the status {words} has no effect, unlike 'failed' and 'pending'.");
        }

        int[] dropped = isOurs ? [status, duration, message, ColumnCalled(table, "origin"), Feasible(table)] : [];
        T[] Kept<T>(T[] cells) => [.. cells.Where((_, column) => !dropped.Contains(column))];
        NamedRow Row(NamedRow row)
        {
            string cause = (message < 0 ? null : row.Cells[message]?.Text) ?? $"it is marked as failed in {table.Name}";
            return row with
            {
                Cells = Kept(row.Cells),
                Seconds = isOurs ? row.Cells[duration]?.Number ?? double.NaN : row.Seconds,
                Failure = Word(row, status) is { } word && IsFailure(word) ? cause : row.Failure,
                Exclusion = row.Exclusion ?? NamedRow.Lasting(isOurs ? cause : null),
                IsPending = row.IsPending || (Word(row, status) == "pending"),
            };
        }

        IEnumerable<NamedRow> rows = table.Rows.Where(row => Word(row, status) != "forgotten");
        return table with
        {
            Columns = Kept(table.Columns),
            Rows = [.. rows.Select(Row)],
            Origin = isOurs ? Origin.Earlier : table.Origin,
        };
    }

    /// <summary>
    /// Ours stands before the origin. A table of release 0.2.0 has neither, but may have an output of that name.
    /// </summary>
    private static int Feasible(NamedTable table) =>
        ColumnCalled(table, "feasible") is var column && column + 1 == ColumnCalled(table, "origin") ? column : -1;

    private static bool IsFailure(string status) => status is "failed" or "fail" or "failure";

    /// <summary>A repeated header has the column's own name there.</summary>
    private static bool IsKnown(string status) =>
        IsOurs(status) || IsFailure(status) || status is "done" or "complete" or "completed" or "status" or "nan";

    private static bool IsOurs(string? status) =>
        status is "ok" or "failed" or "excluded" or "pending" or "partial" or "forgotten";

    private static string? Word(NamedRow row, int column) => row.Cells[column]?.Text?.Trim().ToLowerInvariant();

    /// <summary>The one with the most prefixes, or −1.</summary>
    private static int ColumnCalled(NamedTable table, string name)
    {
        int column = Array.FindIndex(table.Columns, own => own.Equals(name, StringComparison.OrdinalIgnoreCase));
        int prefixed = column < 0 ? -1 : ColumnCalled(table, Prefix + name);
        return prefixed >= 0 ? prefixed : column;
    }
}
