using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.ProblemFiles;

/// <summary>Reads the keys of a problem file that say how its programs are run.</summary>
internal sealed class SolverEntries(TomlEntry root, string folder, int format, IListener listener)
{
    private const int MostRetries = 100;
    private const double UsualOutageWait = 3600;

    /// <summary>The longest wait that .NET's timers take is about 24 days.</summary>
    private const double LongestWait = 2_000_000;

    public Protocol Protocol { get; } = Named(root["protocol"], Protocol.Lines);

    public Solver? Read(Quantities quantities)
    {
        if (root["command"] is not { } command)
        {
            return quantities.Outputs is [var needed, ..]
                ? throw root.Error(
                    $"'command' is missing, and {Quote.Of(needed.Name)} has no formula; put a line such as "
                        + "command = [\"python3\", \"model.py\"] above the first [table]"
                )
                : null;
        }

        if (quantities.Outputs.Length == 0)
        {
            throw command.Error("every objective and constraint is a formula of the variables, so remove 'command'");
        }

        RequireProcessProtocol("templates", "stdin", "keep_work");
        InputFile[] files = InputFiles.Read(root["files"], folder);
        Template[] templates = ReadTemplates(quantities, files);
        Dictionary<string, string> local = LocalNames(quantities.Outputs, files, templates);
        var line = CommandLine.Read(command, folder, local);
        HashSet<int> seen = quantities.SlotsBehind(templates.SelectMany(template => template.Slots));
        line.CheckPlaceholders(command, Protocol, quantities, seen, listener);
        return new Solver(line, Protocol, quantities.Inputs, quantities.Outputs)
        {
            Listener = listener,
            Timeout = ReadTimeout(),
            Retries = ReadRetries(),
            Files = files,
            Templates = templates,
            Input = ReadInput([.. files.Select(file => file.Name), .. templates.Select(template => template.Name)]),
            OutageWait = ReadOutageWait(),
            KeepWork = Named(root["keep_work"], KeepWork.All),
            IsExactDakota = Protocol == Protocol.Dakota && format >= 2,
        };
    }

    /// <summary>It shares the timeout, retries and files of the problem's own program.</summary>
    public Solver? ReadPrecheck(Quantities quantities)
    {
        if (root["precheck"] is not { } command)
        {
            return null;
        }

        var line = CommandLine.Read(command, folder, local: []);
        line.CheckPlaceholders(command, Protocol.Lines, quantities, seen: [], listener);
        return new Solver(line, Protocol.Lines, quantities.Inputs, [new Output("violation", IsNumber: true)])
        {
            Listener = listener,
            Timeout = ReadTimeout(),
            Retries = ReadRetries(),
            Files = InputFiles.Read(root["files"], folder),
        };
    }

    private static T Named<T>(TomlEntry? entry, T usual)
        where T : struct, Enum => entry?.Checked(() => Names.Parse<T>(entry.Name, entry.Text)) ?? usual;

    /// <summary>
    /// By absolute path, the words of the command that mean a file of the work folder: a template's original would be
    /// run unfilled, and an output left from a run by hand would be shared by all evaluations.
    /// </summary>
    private Dictionary<string, string> LocalNames(Output[] outputs, InputFile[] files, Template[] templates)
    {
        var names = new Dictionary<string, string>();
        foreach (string name in outputs.Select(output => output.Pattern?.File).OfType<string>())
        {
            names[Path.GetFullPath(name, folder)] = name;
        }

        foreach (InputFile file in Protocol == Protocol.Files ? files : [])
        {
            names[file.Source] = file.Name;
        }

        foreach (Template template in templates)
        {
            names[Path.GetFullPath(template.Name, folder)] = template.Name;
            names[template.Source] = template.Name;
        }

        return names;
    }

    private void RequireProcessProtocol(params string[] keys)
    {
        if (
            Protocol == Protocol.Lines
            && keys.Select(key => root[key]).OfType<TomlEntry>().FirstOrDefault() is { } entry
        )
        {
            throw entry.Error($"'{entry.Name}' needs a process for each evaluation: add protocol = \"files\"");
        }
    }

    /// <summary>One that lies in a copied folder keeps its place there.</summary>
    private Template[] ReadTemplates(Quantities quantities, InputFile[] files)
    {
        Template Read(string word)
        {
            string source = Path.GetFullPath(word, folder);
            if (!File.Exists(source))
            {
                throw root["templates"]!.Error($"there is no file '{source}'");
            }

            string name = Array.Find(files, file => file.Source == source)?.Name ?? Path.GetFileName(source);
            return new Template(source, name, quantities);
        }

        Template[] templates = Array.ConvertAll(root["templates"]?.Texts ?? [], Read);
        if (templates.CountBy(template => template.Name).FirstOrDefault(name => name.Value > 1).Key is { } twice)
        {
            throw root["templates"]!.Error($"two templates would be '{twice}'; list their folders in 'files'");
        }

        foreach (string note in templates.SelectMany(template => template.Notes).Distinct().Take(3))
        {
            listener.Say(note);
        }

        return templates;
    }

    private string? ReadInput(string[] names) =>
        root["stdin"] is not { } entry || names.Contains(entry.Text)
            ? root["stdin"]?.Text
            : throw entry.Error($"'stdin' must name one of the templates or files: {Quote.List(names)}");

    private TimeSpan ReadTimeout() =>
        root["timeout"] switch
        {
            null => Timeout.InfiniteTimeSpan,
            { Seconds: > 0 and <= LongestWait } entry => TimeSpan.FromSeconds(entry.Seconds),
            var entry => throw entry.Error(
                $"'timeout' must be above 0 and at most {LongestWait} seconds; leave it out for no limit"
            ),
        };

    private TimeSpan ReadOutageWait() =>
        root["outage_wait"] switch
        {
            null => TimeSpan.FromSeconds(UsualOutageWait),
            { Seconds: >= 0 } entry => TimeSpan.FromSeconds(Math.Min(entry.Seconds, int.MaxValue)),
            var entry => throw entry.Error("'outage_wait' must be 0 or more seconds"),
        };

    private int ReadRetries() =>
        root["retries"] switch
        {
            null => 1,
            { Number: >= 0 and <= MostRetries } entry when double.IsInteger(entry.Number) => (int)entry.Number,
            var entry => throw entry.Error($"'retries' must be a whole number from 0 to {MostRetries}"),
        };
}
