using System.CommandLine;
using HpcMopso.Cli.Terminals;
using HpcMopso.Studies.Runs;
using HpcMopso.Studies.Sheets;
using HpcMopso.Studies.Tables;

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
    private readonly Option<int?> _set = command.WholeFlag<int>(
        "--set",
        "Only one of the sets that blank or # lines divide, from 1.",
        "N"
    );
    private readonly Option<string?> _problem = command.Flag<string?>(
        "--problem",
        "A problem file, whose objectives, formulas and limits judge the rows. It needs no command.",
        "FILE"
    );
    private readonly TextFlags _text = new(command);

    public bool HasProblem(ParseResult parsed) => parsed.GetValue(_problem) != null;

    public TableRequest Read(ParseResult parsed) => Read(parsed, parsed.GetRequiredValue(_path));

    /// <summary>Another table, with the same flags.</summary>
    public TableRequest Read(ParseResult parsed, string table)
    {
        TableRequest request = AsWritten(parsed, table);
        if (parsed.GetValue(_problem) is not { } path)
        {
            return request;
        }

        var source = ProblemSource.Described(path, Terminal.Listener);
        return Prechecked.Run(source, () => JudgedTable.Of(request, source));
    }

    private TableRequest AsWritten(ParseResult parsed, string table) =>
        _text.Read(parsed, table) with
        {
            Objectives = parsed.GetValue(_objectives),
            Maximize = parsed.GetValue(_maximize),
            Where = parsed.GetValue(_where) ?? [],
            Set = parsed.GetValue(_set),
        };
}
