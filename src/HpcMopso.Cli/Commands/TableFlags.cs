using System.CommandLine;
using HpcMopso.Cli.Tables;

namespace HpcMopso.Cli.Commands;

/// <summary>The operand and flags of every command that reads a table.</summary>
internal sealed class TableFlags(Command command)
{
    private readonly Argument<string> _path = command.Operand("table", "A run folder, a table, or - for stdin.");
    private readonly Option<string?> _objectives = command.Flag<string?>(
        "--objectives",
        "Columns, by name or position from 1. By default a run's own, or every numeric column.",
        "A,B"
    );
    private readonly Option<string?> _maximize = command.Flag<string?>(
        "--maximize",
        "The objectives in which larger is better.",
        "A,B"
    );
    private readonly Option<string[]?> _where = command.Flag<string[]?>(
        "--where",
        "Only rows within a limit, such as 'cost <= 10'. May be repeated.",
        "LIMIT"
    );
    private readonly Option<int?> _set = command.Flag<int?>(
        "--set",
        "Only one of the sets that blank or # lines divide, from 1.",
        "N"
    );
    private readonly Option<bool> _skipInvalid = command.Flag<bool>(
        "--skip-invalid",
        "Leave out, and count, rows that cannot be read."
    );
    private readonly Option<int> _skipLines = command.Flag<int>(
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

    public TableRequest Read(ParseResult parsed) =>
        new(parsed.GetRequiredValue(_path))
        {
            Objectives = parsed.GetValue(_objectives),
            Maximize = parsed.GetValue(_maximize),
            Where = parsed.GetValue(_where) ?? [],
            Set = parsed.GetValue(_set),
            SkipInvalid = parsed.GetValue(_skipInvalid),
            SkipLines = parsed.GetValue(_skipLines),
            Delimiter = (char?)_delimiter(parsed),
            DecimalMark = (char?)_decimal(parsed),
            Encoding = parsed.GetValue(_encoding),
        };
}
