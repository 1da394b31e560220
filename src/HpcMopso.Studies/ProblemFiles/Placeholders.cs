using System.Text.RegularExpressions;
using HpcMopso.Studies.Formulas;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.ProblemFiles;

/// <summary>The {names} in a command's arguments.</summary>
internal sealed partial class Placeholders(Quantities quantities)
{
    private readonly Inputs _inputs = quantities.Inputs;

    /// <summary>
    /// Each {name} is replaced once, within its own argument, so no value can become a second argument or another
    /// placeholder.
    /// </summary>
    /// <param name="words">The program and its arguments.</param>
    /// <param name="task">The task.</param>
    /// <param name="x">
    /// Null under the protocols that pass the point otherwise, where only its worker and case are filled in.
    /// </param>
    public string[] Filled(string[] words, Numbering task, double[]? x = null)
    {
        string ValueOf(Match match)
        {
            string name = match.Groups[1].Value;
            return !IsKnown(match) || (x == null && !IsOfTask(name)) ? match.Value
                : Numbering.Has(name, quantities) ? $"{task[name]}"
                : _inputs.Names.TryGetValue(name, out Symbol? variable) ? _inputs.Spell(variable, x!)
                : quantities.CaseNames[name].Labels!.Texts[task.Case];
        }

        // These may also be written as in a template.
        string Single(Match doubled) => IsOfTask(doubled.Groups[1].Value) ? doubled.Value[1..^1] : doubled.Value;
        return
        [
            words[0],
            .. words.Skip(1).Select(word => Placeholder().Replace(Doubled().Replace(word, Single), ValueOf)),
        ];
    }

    /// <summary>
    /// Refuses a {name} that is misspelt or may have no value, and notes the variables that no program will see.
    /// </summary>
    /// <param name="commands">Each with its list of words.</param>
    /// <param name="protocol">How they are talked to.</param>
    /// <param name="seen">The slots that reach them through a template.</param>
    /// <param name="listener">Hears the notes.</param>
    public void Check(
        (TomlEntry Entry, CommandLine Line)[] commands,
        Protocol protocol,
        HashSet<int> seen,
        IListener listener
    )
    {
        HashSet<int> passed = [.. seen, .. commands.SelectMany(own => Passed(own.Entry, own.Line, protocol))];
        if (protocol is Protocol.Lines or Protocol.Dakota)
        {
            return;
        }

        string[] unused =
        [
            .. _inputs.Variables.Where((_, slot) => !passed.Contains(slot)).Select(own => own.Group.Name).Distinct(),
        ];
        foreach ((TomlEntry entry, CommandLine line) in commands)
        {
            foreach (Match unknown in MatchesIn(line).Where(match => !IsKnown(match)).DistinctBy(match => match.Value))
            {
                CheckSpelling(entry, unknown, unused, listener);
            }
        }

        if (unused.Length > 0)
        {
            string lack = protocol == Protocol.Files ? "no template has {{name}}" : "the command has no {name}";
            listener.Say($"Note: {lack} for {Quote.List(unused)}, so the program never sees that value.");
        }
    }

    private static IEnumerable<Match> MatchesIn(CommandLine line) =>
        line.Words.Skip(1).SelectMany(word => Placeholder().Matches(word));

    private static bool IsOfShell(Match match) => match.Result("$`").EndsWith('$');

    [GeneratedRegex(@"\{([^{}]+)\}")]
    private static partial Regex Placeholder();

    [GeneratedRegex(@"\{\{([^{}]+)\}\}")]
    private static partial Regex Doubled();

    /// <summary>${worker} and ${load} are left to a shell.</summary>
    private bool IsKnown(Match match)
    {
        string name = match.Groups[1].Value;
        return name is "id" or "seed" || _inputs.Names.ContainsKey(name) || (IsOfTask(name) && !IsOfShell(match));
    }

    private bool IsOfTask(string name) =>
        (name == "worker" && Numbering.Has(name, quantities)) || quantities.CaseNames.ContainsKey(name);

    /// <summary>
    /// The slots that a command gets. It refuses now what could not be passed in the middle of a run.
    /// </summary>
    private IEnumerable<int> Passed(TomlEntry entry, CommandLine line, Protocol protocol)
    {
        string[] known = [.. MatchesIn(line).Where(IsKnown).Select(match => match.Groups[1].Value)];
        string[] used = Array.FindAll(known, _inputs.Names.ContainsKey);
        IEnumerable<string> labels = known
            .Select(quantities.TaskNames.GetValueOrDefault)
            .SelectMany(name => (name?.Labels ?? name?.Members)?.Texts ?? []);
        IEnumerable<string?> objections = line
            .Words.Concat(labels)
            .Select(word => Programs.Objection(line.Words[0], word));
        if (objections.FirstOrDefault(own => own != null) is { } objection)
        {
            throw entry.Error(objection);
        }

        if (
            protocol == Protocol.Lines
            && Array.Find([.. used, "seed"], name => line.Words.Contains($"{{{name}}}")) is { } placed
        )
        {
            throw entry.Error($"{{{placed}}} is only replaced under protocol = \"args\"");
        }

        foreach (string name in protocol is Protocol.Args or Protocol.Files ? used : [])
        {
            entry.Checked(() => quantities.RequireSound(Formula.Of(_inputs.Names[name])), $"in {{{name}}}, ");
        }

        return used.SelectMany(name => _inputs.Names[name].Slots);
    }

    /// <summary>Braces have other uses, so only one that is near a variable which would go unseen is refused.</summary>
    private void CheckSpelling(TomlEntry entry, Match unknown, string[] unused, IListener listener)
    {
        string word = unknown.Groups[1].Value;

        // A misspelt property or entry is told by the name before it.
        int end = word.AsSpan().IndexOfAny(".[");
        string[] parts =
        [
            .. _inputs.Names.Keys.Where(name =>
                end > 0 && name.StartsWith(word[..(end + 1)], StringComparison.Ordinal)
            ),
        ];
        if (Quote.Nearest(word, parts is [] ? unused : parts) is { } meant)
        {
            throw entry.Error($"{{{word}}} is not a variable; did you mean {{{meant}}}?");
        }

        string[] names = [.. _inputs.Names.Keys, .. quantities.CaseNames.Keys, "id", "seed", "worker"];
        if (!IsOfShell(unknown) && Quote.Nearest(word, names) is { } near)
        {
            listener.Say($"Note: {{{word}}} in the command is passed as it stands; did you mean {{{near}}}?");
        }
    }
}
