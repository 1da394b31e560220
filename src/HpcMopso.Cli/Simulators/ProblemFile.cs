namespace HpcMopso.Cli;

internal enum Protocol
{
    Lines,
    Args,
    Dakota,
}

/// <summary>A problem, and the program that evaluates it. All paths are absolute.</summary>
internal sealed record ProblemFile(string Path, Problem Problem, CommandLine Command, Protocol Protocol, TimeSpan Timeout, int Retries, string[] Files)
{
    private const int Format = 1;

    /// <summary>The longest wait that .NET's timers take is about 24 days.</summary>
    private const double LongestTimeout = 2_000_000;

    public static ProblemFile Read(string path)
    {
        var root = TomlEntry.Read(path);
        if (root["format"] is { Number: not Format } format)
        {
            throw format.Error($"this file has format version {format.Number}, but this release reads version {Format}");
        }

        root.Allow("command", "protocol", "timeout", "retries", "files", "variables", "objectives", "constraints", "format");
        Protocol protocol = root["protocol"] is { } named ? named.Checked(() => Names.Parse<Protocol>("protocol", named.Text)) : Protocol.Lines;
        Problem problem = ReadProblem(root, protocol);
        string fullPath = System.IO.Path.GetFullPath(path), folder = System.IO.Path.GetDirectoryName(fullPath)!;
        var timeout = root["timeout"] switch
        {
            null => System.Threading.Timeout.InfiniteTimeSpan,
            { Number: > 0 and <= LongestTimeout } given => TimeSpan.FromSeconds(given.Number),
            var given => throw given.Error($"'timeout' must be above 0 and at most {LongestTimeout} seconds; leave it out for no limit"),
        };
        int retries = root["retries"] is not { } tries ? 1
            : tries.Number is >= 0 and <= 100 && double.IsInteger(tries.Number) ? (int)tries.Number
            : throw tries.Error("'retries' must be a whole number from 0 to 100");
        string[] files = Array.ConvertAll(root["files"]?.Texts ?? [], name =>
            System.IO.Path.GetFullPath(name, folder) is var file && File.Exists(file) ? file : throw root["files"]!.Error($"there is no file '{file}'"));
        TomlEntry command = root["command"] ?? throw root.Error("'command' is missing; put a line such as command = [\"python3\", \"model.py\"] above the first [table]");
        return new ProblemFile(fullPath, problem, CommandLine.Read(command, folder, protocol, problem), protocol, timeout, retries, files);
    }

    private static Problem ReadProblem(TomlEntry root, Protocol protocol)
    {
        var names = new HashSet<string> { "id" };
        List<T> Section<T>(string section, string? example, Func<TomlEntry, T> read)
        {
            List<T> items = [.. (root[section]?.Entries ?? []).Select(entry =>
                !entry.IsTable && entry.Name is "command" or "protocol" or "timeout" or "retries" && section != "objectives" ? throw entry.Error($"move '{entry.Name}' above the first [table]")
                : !names.Add(entry.Name) ? throw entry.Error($"the name {Quote.Of(entry.Name)} is {(entry.Name == "id" ? "kept for the evaluation's number" : "used twice")}; choose another")
                : protocol == Protocol.Dakota && entry.Name.Any(char.IsWhiteSpace) ? throw entry.Error($"Dakota's files cannot hold the blank in {Quote.Of(entry.Name)}; use an underscore")
                : entry.Checked(() => read(entry)))];
            return items.Count > 0 || example == null ? items : throw (root[section] ?? root).Error($"[{section}] needs at least one entry, such as {example}");
        }

        List<Variable> variables = Section("variables", "width = { min = 0.1, max = 5.0 }", entry => ReadVariable(entry, protocol));
        List<Objective> objectives = Section("objectives", "cost = \"minimize\"", ReadObjective);
        List<Constraint> constraints = Section("constraints", null, ReadConstraint);
        return root.Checked(() => new Problem(variables, objectives, constraints));
    }

    private static Variable ReadVariable(TomlEntry entry, Protocol protocol)
    {
        if (!entry.IsTable)
        {
            throw entry.Error($"write a variable as {entry.Name} = {{ min = 0, max = 1 }}; equal bounds fix it");
        }

        entry.Allow("min", "max", "log", "integer", "choices");
        if (entry["choices"] is { } choices)
        {
            string? unsendable = Array.Find(choices.Texts, label =>
                protocol != Protocol.Args && (label.Length == 0 || label.Any(protocol == Protocol.Lines ? char.IsWhiteSpace : char.IsControl)));
            return entry.Entries.Count() > 1 ? throw entry.Error($"'{entry.Name}' has choices, so it takes no other key")
                : unsendable != null ? throw choices.Error($"the {Names.Of(protocol)} protocol cannot send the choice {Quote.Of(unsendable)} as one value; remove its blanks")
                : Variable.Choice(entry.Name, choices.Texts);
        }

        double Bound(string key) => entry[key]?.Number ?? throw entry.Error($"'{entry.Name}' has no '{key}'; give min and max, or choices");
        bool log = entry["log"]?.Flag ?? false;
        return entry["integer"]?.Flag != true ? Variable.Real(entry.Name, Bound("min"), Bound("max"), log)
            : !log ? Variable.Integer(entry.Name, Bound("min"), Bound("max"))
            : throw entry.Error($"'{entry.Name}' cannot be both integer and log; list the values as choices, or search the exponent");
    }

    private static Objective ReadObjective(TomlEntry entry) => (entry.IsTable ? "" : entry.Text.ToLowerInvariant()) switch
    {
        "minimize" or "minimise" => new Objective(entry.Name),
        "maximize" or "maximise" => new Objective(entry.Name, Maximize: true),
        var other => throw entry.Error($"'{entry.Name}' must be \"minimize\" or \"maximize\", but is {Quote.Of(other)}; {Quote.Suggest(other, ["minimize", "maximize"])}"),
    };

    private static Constraint ReadConstraint(TomlEntry entry)
    {
        entry.Allow("min", "max", "equals", "tolerance");
        double? equal = entry["equals"]?.Number;
        return equal != null && (entry["min"] ?? entry["max"]) != null
            ? throw entry.Error($"'{entry.Name}' has 'equals', so it takes no 'min' or 'max'")
            : new Constraint(entry.Name, equal ?? entry["min"]?.Number ?? double.NegativeInfinity, equal ?? entry["max"]?.Number ?? double.PositiveInfinity, entry["tolerance"]?.Number);
    }
}
