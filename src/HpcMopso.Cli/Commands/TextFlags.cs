using System.CommandLine;
using HpcMopso.Cli.Terminals;
using HpcMopso.Studies.Tables;

namespace HpcMopso.Cli.Commands;

/// <summary>The flags that say how a table is written.</summary>
internal sealed class TextFlags(Command command)
{
    private readonly Option<bool> _skipInvalid = command.Flag<bool>(
        "--skip-invalid",
        "Leave out, and count, rows that cannot be read."
    );
    private readonly Option<int?> _skipLines = command.WholeFlag<int>(
        "--skip-lines",
        "Ignore this many lines at the top.",
        "N"
    );
    private readonly Func<ParseResult, Delimiter?> _delimiter = command.EnumFlag<Delimiter>(
        "--delimiter",
        "By default it is detected."
    );
    private readonly Func<ParseResult, DecimalMark?> _decimal = command.EnumFlag<DecimalMark>(
        "--decimal",
        "Settles numbers like 1,234 and 1.234."
    );
    private readonly Option<string?> _encoding = command.Flag<string?>(
        "--encoding",
        "A code page, such as windows-1251.",
        "NAME"
    );

    private readonly Option<string?> _sheet = command.Flag<string?>(
        "--sheet",
        "A workbook's sheet, by name or position from 1. By default the first with numbers.",
        "NAME"
    );

    private enum Delimiter
    {
        Comma = ',',
        Semicolon = ';',
        Tab = '\t',
        Space = CellSplitter.Blanks,
        Pipe = '|',
    }

    private enum DecimalMark
    {
        Point = '.',
        Comma = ',',
    }

    /// <summary>"-" is stdin.</summary>
    public static TableRequest Table(string path) =>
        path == "-"
            ? new TableRequest("stdin", Terminal.Listener) { Open = Console.OpenStandardInput }
            : new TableRequest(path, Terminal.Listener);

    public TableRequest Read(ParseResult parsed, string path) =>
        Table(path) with
        {
            SkipInvalid = parsed.GetValue(_skipInvalid),
            SkipLines = parsed.GetValue(_skipLines) ?? 0,
            Delimiter = (char?)_delimiter(parsed),
            DecimalMark = (char?)_decimal(parsed),
            Sheet = parsed.GetValue(_sheet),
            Encoding = parsed.GetValue(_encoding),
        };
}
