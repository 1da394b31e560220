using System.CommandLine;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.Text;

namespace HpcMopso.Cli.Commands;

/// <summary>A flag for each of some rows of the core's table of settings.</summary>
internal sealed class SettingFlags(Command command, Func<Setting, bool> wanted)
{
    private readonly (Setting Setting, Func<ParseResult, string?> Text)[] _flags =
    [
        .. Settings.Table.Where(wanted).Select(setting => (setting, Declare(command, setting))),
    ];

    /// <summary>
    /// Whether --evals is 0, which no run's settings can hold. <see cref="Apply"/> refuses that, unless told.
    /// </summary>
    public bool HasNoBudget(ParseResult parsed) => _flags.Any(flag => IsNoBudget(flag.Setting, flag.Text(parsed)));

    /// <summary>The settings, with those whose flags were given replaced.</summary>
    public Settings Apply(ParseResult parsed, Settings settings, bool allowsNoBudget = false)
    {
        foreach ((Setting setting, Func<ParseResult, string?> read) in _flags)
        {
            if (read(parsed) is not { } text || (allowsNoBudget && IsNoBudget(setting, text)))
            {
                continue;
            }

            if (setting.Type == SettingType.Name)
            {
                text = setting.Choices[Names.IndexOf(setting.Key, text, [.. setting.Choices])];
            }

            settings = setting.Apply(settings, text);
        }

        return settings;
    }

    private static bool IsNoBudget(Setting setting, string? text) => setting.Key == "evals" && text?.Trim() == "0";

    private static Func<ParseResult, string?> Declare(Command command, Setting setting)
    {
        string name = RunResults.Flag(setting);
        if (setting.Type == SettingType.Flag)
        {
            Option<bool> flag = command.Flag<bool>(name, setting.Description);
            return parsed => parsed.GetValue(flag) ? "true" : null;
        }

        string valueName = setting.Type switch
        {
            SettingType.Name => string.Join('|', setting.Choices),
            SettingType.Whole => "N",
            _ => "X",
        };
        Option<string?> option = command.Flag<string?>(name, setting.Description, valueName);
        return parsed => parsed.GetValue(option);
    }
}
