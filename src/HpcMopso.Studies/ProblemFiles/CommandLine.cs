using System.Text.RegularExpressions;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.ProblemFiles;

/// <summary>
/// A program and its arguments. Programs run in work folders, so words that name files beside the problem file are made
/// absolute.
/// </summary>
internal sealed partial class CommandLine(string folder, string program, string[] arguments)
{
    /// <summary>The problem file's folder.</summary>
    public string Folder => folder;

    /// <param name="entry">The list of words.</param>
    /// <param name="folder">The problem file's folder.</param>
    /// <param name="local">By absolute path, the files that stand for one in the work folder.</param>
    public static CommandLine Read(TomlEntry entry, string folder, Dictionary<string, string> local)
    {
        if (entry.Texts is not [{ Length: > 0 } program, .. var arguments])
        {
            throw entry.Error(
                $"'{entry.Name}' must list the program and then its arguments, such as [\"python3\", \"model.py\"]"
            );
        }

        string found = FindProgram(entry, program, folder);
        return new CommandLine(
            folder,
            local.TryGetValue(found, out string? name) ? $"./{name}" : found,
            Array.ConvertAll(arguments, word => Anchor(word, folder, local))
        );
    }

    /// <summary>Refuses a misspelt {name}, and notes the variables that the program will never see.</summary>
    /// <param name="entry">The list of words.</param>
    /// <param name="protocol">How the program is talked to.</param>
    /// <param name="variables">The problem's variables.</param>
    /// <param name="unseen">Those that reach the program through no template.</param>
    /// <param name="listener">Hears the note.</param>
    public void CheckPlaceholders(
        TomlEntry entry,
        Protocol protocol,
        Variable[] variables,
        string[] unseen,
        IListener listener
    )
    {
        RequireSafe(entry, variables);
        string[] names = [.. variables.Select(v => v.Name)];
        if (protocol == Protocol.Lines && names.FirstOrDefault(name => arguments.Contains($"{{{name}}}")) is { } placed)
        {
            throw entry.Error($"{{{placed}}} is only replaced under protocol = \"args\"");
        }

        if (protocol is Protocol.Lines or Protocol.Dakota)
        {
            return;
        }

        string[] used =
        [
            .. arguments.SelectMany(word => Placeholder().Matches(word)).Select(match => match.Groups[1].Value),
        ];
        HashSet<string> lacking = [.. unseen.Except(used)];
        string[] unused = [.. variables.Where(v => lacking.Contains(v.Name)).Select(v => v.Group.Name).Except(used)];
        IEnumerable<string> known = names.Concat(variables.Select(v => v.Group.Name)).Append("id");
        foreach (string word in used.Except(known))
        {
            if (Quote.Nearest(word, unused) is { } meant)
            {
                throw entry.Error($"{{{word}}} is not a variable; did you mean {{{meant}}}?");
            }
        }

        if (unused.Length > 0)
        {
            string lack = protocol == Protocol.Files ? "no template has {{name}}" : "the command has no {name}";
            listener.Say($"Note: {lack} for {Quote.List(unused)}, so the program never sees that value.");
        }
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
        string[] places = HasFolder(program)
            ? []
            : (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        IEnumerable<string> onPath = places.Select(place => Path.GetFullPath(Path.Join(place, program)));
        if (onPath.Prepend(local).Select(Programs.Runnable).FirstOrDefault(path => path != null) is { } found)
        {
            return found;
        }

        if (File.Exists(local))
        {
            string remedy = OperatingSystem.IsWindows() ? "" : "use chmod +x, or ";
            throw entry.Error($"'{local}' is not executable; {remedy}put its interpreter first in the command");
        }

        string hint = program.Contains(' ') ? "; no shell is used, so list each word on its own" : "";
        throw entry.Error($"the program {Quote.Of(program)} is neither beside this file nor on PATH{hint}");
    }

    private static bool HasFolder(string word) => word.AsSpan().ContainsAny('/', Path.DirectorySeparatorChar);

    /// <summary>A bare word only counts if it names a file, since one like "run" may happen to name a folder.</summary>
    private static string Anchor(string word, string folder, Dictionary<string, string> local)
    {
        int start = word.StartsWith('-') ? word.IndexOf('=') + 1 : 0;
        string path = Path.Combine(folder, word[start..]);
        if (local.TryGetValue(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)), out string? name))
        {
            return word[..start] + name;
        }

        return File.Exists(path) || (Directory.Exists(path) && HasFolder(word)) ? word[..start] + path : word;
    }

    /// <summary>Refuses now what could not be passed to the program in the middle of a run.</summary>
    private void RequireSafe(TomlEntry entry, Variable[] variables)
    {
        bool IsPassed(Variable variable) =>
            arguments.Any(word => word.Contains($"{{{variable.Name}}}", StringComparison.Ordinal));
        foreach (string word in Words().Concat(variables.Where(IsPassed).SelectMany(variable => variable.Labels)))
        {
            if (Programs.Objection(program, word) is { } objection)
            {
                throw entry.Error(objection);
            }
        }
    }

    [GeneratedRegex(@"\{([^{}]+)\}")]
    private static partial Regex Placeholder();
}
