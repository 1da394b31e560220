using HpcMopso.Studies.Folders;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Tables;

/// <summary>
/// The limits of the run that wrote a table. Among its evaluations, a limit that the user gives takes the place of the
/// run's on that side. Its front has only the rows that kept the run's own.
/// </summary>
internal sealed class RunLimits
{
    private readonly List<(int Column, Constraint Limits)> _limits = [];

    public RunLimits(RunSummary? run, ColumnChoice columns, bool isFront)
    {
        foreach (Constraint own in run?.Constraints ?? [])
        {
            int column = Array.FindIndex(columns.Names, name => name == own.Name || name == Csv.AsText(own.Name));
            RowLimit[] given = Array.FindAll(columns.Limits, limit =>
                limit.Text == null && IsOn(own, columns.Names[limit.Column])
            );
            bool liftsLower = Array.Exists(given, limit => limit.Relation[0] == '>' && limit.Bound < own.Lower);
            bool liftsUpper = Array.Exists(given, limit => limit.Relation[0] == '<' && limit.Bound > own.Upper);
            if (liftsLower || liftsUpper)
            {
                Notes.Add(NoteOn(own.Name, liftsUpper ? own.Upper : own.Lower, isFront));
            }

            double lower = liftsLower ? double.NegativeInfinity : own.Lower;
            double upper = liftsUpper ? double.PositiveInfinity : own.Upper;
            _limits.AddRange(
                column < 0 || isFront ? [] : [(column, new Constraint(own.Name, lower, upper, own.Tolerance))]
            );
        }
    }

    public List<string> Notes { get; } = [];

    public bool Admit(string[] cells) =>
        _limits.TrueForAll(limit =>
            !Numbers.TryParse(cells[limit.Column], out double value) || limit.Limits.Violation(value) == 0
        );

    private static bool IsOn(Constraint limit, string column) =>
        limit.Name == Csv.FromText(column) || limit.Name == Problems.ObjectiveLimits.ColumnName(Csv.FromText(column));

    private static string NoteOn(string name, double old, bool isFront) =>
        isFront
            ? $"the run's limit of {Numbers.Format(old)} on {Quote.Of(name)} still counts, since its front has no row "
                + "beyond that. Give its evaluations.csv to judge every evaluation by the new limit"
            : $"your limit on {Quote.Of(name)} takes the place of the run's, which was {Numbers.Format(old)}";
}
