using System.CommandLine;
using HpcMopso.Cli.Text;

namespace HpcMopso.Cli.Commands;

/// <summary>Declares a command's flags in one line each.</summary>
internal static class Flags
{
    public static Option<T> Flag<T>(this Command command, string name, string description, string? valueName = null)
    {
        var option = new Option<T>(name) { Description = description, HelpName = valueName };
        command.Add(option);
        return option;
    }

    public static Argument<string> Operand(this Command command, string name, string description)
    {
        var argument = new Argument<string>(name) { Description = description };
        command.Add(argument);
        return argument;
    }

    public static Func<ParseResult, T?> EnumFlag<T>(this Command command, string name, string description)
        where T : struct, Enum
    {
        Option<string?> option = command.Flag<string?>(name, description, string.Join('|', Names.All<T>()));
        return parsed => parsed.GetValue(option) is { } text ? Names.Parse<T>(name.TrimStart('-'), text) : null;
    }
}
