using System.CommandLine;
using System.Globalization;
using System.Numerics;
using HpcMopso.Studies.Text;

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

    /// <summary>A flag that takes a whole number, such as 12 or 1e5.</summary>
    public static Option<T?> WholeFlag<T>(this Command command, string name, string description, string valueName = "N")
        where T : struct, IBinaryInteger<T>, IMinMaxValue<T>
    {
        Option<T?> option = command.Flag<T?>(name, description, valueName);
        option.CustomParser = result =>
        {
            string text = result.Tokens[^1].Value;
            if (T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out T value))
            {
                return value;
            }

            result.AddError($"{name} takes a whole number up to {T.MaxValue}, but got {Quote.Of(text)}.");
            return null;
        };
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
