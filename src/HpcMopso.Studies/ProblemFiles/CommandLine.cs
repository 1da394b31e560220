using System.Text.RegularExpressions;
using HpcMopso.Studies.Formulas;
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

    /// <summary>
    /// Refuses a {name} that is misspelt or may have no value, and notes the variables that the program will never see.
    /// </summary>
    /// <param name="entry">The list of words.</param>
    /// <param name="protocol">How the program is talked to.</param>
    /// <param name="quantities">The problem's.</param>
    /// <param name="seen">The slots that reach the program through a template.</param>
    /// <param name="listener">Hears the note.</param>
    public void CheckPlaceholders(
        TomlEntry entry,
        Protocol protocol,
        Quantities quantities,
        HashSet<int> seen,
        IListener listener
    )
    {
        Inputs inputs = quantities.Inputs;
        string[] words =
        [
            .. arguments.SelectMany(word => Placeholder().Matches(word)).Select(match => match.Groups[1].Value),
        ];
        string[] used = Array.FindAll(words, inputs.Names.ContainsKey);
        RequireSafe(entry, used.Select(name => inputs.Names[name]));
        if (
            protocol == Protocol.Lines
            && Array.Find([.. used, "seed"], name => arguments.Contains($"{{{name}}}")) is { } placed
        )
        {
            throw entry.Error($"{{{placed}}} is only replaced under protocol = \"args\"");
        }

        if (protocol is Protocol.Lines or Protocol.Dakota)
        {
            return;
        }

        foreach (string name in used)
        {
            entry.Checked(() => quantities.RequireSound(Formula.Of(inputs.Names[name])), $"in {{{name}}}, ");
        }

        HashSet<int> passed = [.. seen, .. used.SelectMany(name => inputs.Names[name].Slots)];
        string[] unused =
        [
            .. inputs.Variables.Where((_, slot) => !passed.Contains(slot)).Select(v => v.Group.Name).Distinct(),
        ];
        foreach (string word in words.Except([.. used, "id", "seed"]))
        {
            // A misspelt property or entry is told by the name before it.
            string[] parts =
            [
                .. inputs.Names.Keys.Where(name =>
                    word.AsSpan().IndexOfAny(".[") is > 0 and int end
                    && name.StartsWith(word[..(end + 1)], StringComparison.Ordinal)
                ),
            ];
            if (Quote.Nearest(word, parts is [] ? unused : parts) is { } meant)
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
    public string[] Words(Inputs inputs, Numbering numbering, double[] x)
    {
        string Filled(Match match) =>
            Numbering.Has(match.Groups[1].Value, inputs) ? $"{numbering[match.Groups[1].Value]}"
            : inputs.Names.GetValueOrDefault(match.Groups[1].Value) is { } name ? inputs.Spell(name, x)
            : match.Value;
        return [program, .. arguments.Select(word => Placeholder().Replace(word, Filled))];
    }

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
    private void RequireSafe(TomlEntry entry, IEnumerable<Symbol> passed)
    {
        foreach (string word in Words().Concat(passed.SelectMany(name => (name.Labels ?? name.Members)?.Texts ?? [])))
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
