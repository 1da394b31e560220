using System.CommandLine;
using HpcMopso.Cli.Terminals;
using HpcMopso.Studies.Text;

namespace HpcMopso.Cli.Commands;

/// <summary>Prints rows as UTF-8 CSV, with the user's cells as they came.</summary>
internal sealed class RowOutput(Command command)
{
    private readonly Option<bool> _escape = command.Flag<bool>(
        "--escape-formulas",
        "Put an apostrophe before cells that a spreadsheet would run."
    );

    public void Print(ParseResult parsed, string[]? header, IEnumerable<string[]> rows)
    {
        bool escape = parsed.GetValue(_escape);
        bool warned = escape;
        using StreamWriter output = Terminal.OpenOutput();
        foreach (string[] row in header == null ? rows : rows.Prepend(header))
        {
            if (!warned && Array.Find(row, Csv.LooksLikeFormula) is { } formula)
            {
                Terminal.Say(
                    $"A spreadsheet would run the cell {Quote.Of(formula)} as a formula. It is passed on as it "
                        + "came; --escape-formulas makes such cells text."
                );
                warned = true;
            }

            output.WriteLine(
                Csv.Line(escape ? row.Select(cell => Csv.LooksLikeFormula(cell) ? Csv.AsText(cell) : cell) : row)
            );
        }
    }
}
