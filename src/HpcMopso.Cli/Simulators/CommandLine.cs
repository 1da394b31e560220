using System.Text.RegularExpressions;
using HpcMopso.Cli.Platform;
using HpcMopso.Cli.Text;

namespace HpcMopso.Cli.Simulators;

/// <summary>
/// A program and its arguments. Programs run in work folders, so words that name files beside the problem file are made
/// absolute.
/// </summary>
internal sealed partial class CommandLine(string folder, string program, string[] arguments)
{
    /// <summary>The problem file's folder.</summary>
    public string Folder => folder;

    public static CommandLine Read(TomlEntry entry, string folder, Protocol protocol, Problem problem)
    {
        if (entry.Texts is not [{ Length: > 0 } program, .. var arguments])
        {
            throw entry.Error(
                $"'{entry.Name}' must list the program and then its arguments, such as [\"python3\", \"model.py\"]"
            );
        }

        string[] used =
        [
            .. arguments.SelectMany(word => Placeholder().Matches(word)).Select(match => match.Groups[1].Value),
        ];
        string[] names = [.. problem.Variables.Select(v => v.Name)];
        string[] permutations = [.. problem.Variables.Select(v => v.PermutationName).OfType<string>().Distinct()];
        string[] unused =
        [
            .. problem
                .Variables.Where(v => !used.Contains(v.Name))
                .Select(v => v.PermutationName ?? v.Name)
                .Except(used),
        ];
        foreach (
            string word in protocol == Protocol.Args
                ? used.Except(names).Except(permutations).Where(word => word != "id")
                : []
        )
        {
            if (Quote.Nearest(word, unused) is { } meant)
            {
                throw entry.Error($"{{{word}}} is not a variable; did you mean {{{meant}}}?");
            }
        }

        if (protocol == Protocol.Lines && names.FirstOrDefault(name => arguments.Contains($"{{{name}}}")) is { } placed)
        {
            throw entry.Error($"{{{placed}}} is only replaced under protocol = \"args\"");
        }

        if (protocol == Protocol.Args && unused.Length > 0)
        {
            Terminal.Say(
                $"Note: the command has no {{name}} for {Quote.List(unused)}, so the program never sees that value."
            );
        }

        return new CommandLine(
            folder,
            FindProgram(entry, program, folder),
            Array.ConvertAll(arguments, word => Anchor(word, folder))
        );
    }

    public string[] Words() => [program, .. arguments];

    /// <summary>
    /// Each {name} is replaced once, within its own argument, so no value can become a second argument or another
    /// placeholder.
    /// </summary>
    public string[] Words(IReadOnlyDictionary<string, string> values) =>
        [
            program,
            .. arguments.Select(word =>
                Placeholder().Replace(word, match => values.GetValueOrDefault(match.Groups[1].Value, match.Value))
            ),
        ];

    private static string FindProgram(TomlEntry entry, string program, string folder)
    {
        string local = Path.GetFullPath(program, folder);
        string[] places = program.Contains('/')
            ? []
            : (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        IEnumerable<string> onPath = places.Select(place => Path.GetFullPath(Path.Join(place, program)));
        if (onPath.Prepend(local).FirstOrDefault(IsRunnable) is { } found)
        {
            return found;
        }

        if (File.Exists(local))
        {
            throw entry.Error(
                $"'{local}' is not executable; use chmod +x, or put its interpreter first in the command"
            );
        }

        string hint = program.Contains(' ') ? "; no shell is used, so list each word on its own" : "";
        throw entry.Error($"the program {Quote.Of(program)} is neither beside this file nor on PATH{hint}");
    }

    private static bool IsRunnable(string path)
    {
        const UnixFileMode Executable =
            UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;
        return File.Exists(path) && (OperatingSystem.IsWindows() || (File.GetUnixFileMode(path) & Executable) != 0);
    }

    /// <summary>A bare word only counts if it names a file, since one like "run" may happen to name a folder.</summary>
    private static string Anchor(string word, string folder)
    {
        int start = word.StartsWith('-') ? word.IndexOf('=') + 1 : 0;
        string path = Path.Combine(folder, word[start..]);
        return File.Exists(path) || (Directory.Exists(path) && word.Contains('/')) ? word[..start] + path : word;
    }

    [GeneratedRegex(@"\{([^{}]+)\}")]
    private static partial Regex Placeholder();
}
