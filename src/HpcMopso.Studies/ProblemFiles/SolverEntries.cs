using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.ProblemFiles;

/// <summary>Reads the keys of a problem file that say how its programs are run.</summary>
internal sealed class SolverEntries(TomlEntry root, string folder, int format, IListener listener)
{
    private const int MostRetries = 100;
    private const double UsualOutageWait = 3600;
    private const double UsualGrace = 5;
    private const double LongestGrace = 3600;

    public Protocol Protocol { get; } = Named(root["protocol"], Protocol.Lines);

    public Solver? Read(Quantities quantities)
    {
        if ((root["command"] ?? root["steps"]) is not { } command)
        {
            return quantities.OutputsOfOneCase is [var needed, ..]
                ? throw root.Error(
                    $"'command' is missing, and {Quote.Of(needed.Name)} has no formula; put a line such as "
                        + "command = [\"python3\", \"model.py\"] above the first [table]"
                )
                : null;
        }

        if (quantities.Outputs.Length == 0)
        {
            throw command.Error(
                $"every objective and constraint is a formula of the variables, so remove '{command.Name}'"
            );
        }

        RequireFittingProtocol();
        Output[] outputs = quantities.OutputsOfOneCase;
        InputFile[] files = ReadFiles();
        Template[] templates = ReadTemplates(new TaskSamples(quantities), files);
        RequireUnshared(files, [.. templates.Select(own => own.Name), .. FilesOf(outputs)]);
        (TomlEntry Entry, SolverStep Step)[] steps = new StepEntries(root, folder)
        {
            Local = LocalNames(outputs, files, templates),
            Prepared = [.. files.Select(file => file.Name), .. templates.Select(template => template.Name)],
        }.Read();
        HashSet<int> seen = quantities.SlotsBehind(templates.SelectMany(template => template.Slots));
        new Placeholders(quantities).Check(
            [.. steps.Select(own => (own.Entry, own.Step.Command))],
            Protocol,
            seen,
            listener
        );
        return new Solver([.. steps.Select(own => own.Step)], Protocol, quantities, outputs)
        {
            Listener = listener,
            Retries = ReadRetries(),
            Grace = ReadGrace(),
            Files = files,
            Templates = templates,
            OutageWait = ReadOutageWait(),
            KeepWork = Named(root["keep_work"], KeepWork.All),
            Queue = root["queue"] is { } queue ? QueueSettings.Read(queue) : null,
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

        SolverStep step = new StepEntries(root, folder).ReadPrecheck(command);
        new Placeholders(quantities).Check([(command, step.Command)], Protocol.Lines, seen: [], listener);
        return new Solver([step], Protocol.Lines, quantities, [new Output("violation", IsNumber: true)])
        {
            Listener = listener,
            Retries = ReadRetries(),
            Grace = ReadGrace(),
            Files = ReadFiles(),
        };
    }

    private static IEnumerable<string> FilesOf(Output[] outputs) =>
        outputs.Select(output => output.Source?.File).OfType<string>();

    private static T Named<T>(TomlEntry? entry, T usual)
        where T : struct, Enum => entry?.Checked(() => Names.Parse<T>(entry.Name, entry.Text)) ?? usual;

    /// <summary>
    /// By absolute path, the words of the command that mean a file of the work folder: a template's original would be
    /// run unfilled, and an output left from a run by hand would be shared by all evaluations.
    /// </summary>
    private Dictionary<string, string> LocalNames(Output[] outputs, InputFile[] files, Template[] templates)
    {
        var names = new Dictionary<string, string>();
        foreach (string name in FilesOf(outputs))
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

    private void RequireFittingProtocol()
    {
        string[] unfit = Protocol switch
        {
            Protocol.Lines => ["templates", "stdin", "keep_work", "ok_exit_codes", "steps", "cases"],
            Protocol.Dakota => ["steps"],
            _ => [],
        };
        if (unfit.Select(key => root[key]).OfType<TomlEntry>().FirstOrDefault() is { } entry)
        {
            string need = Protocol == Protocol.Lines ? "a process for each evaluation" : "another protocol";
            throw entry.Error($"'{entry.Name}' needs {need}: add protocol = \"files\"");
        }
    }

    private InputFile[] ReadFiles() =>
        [.. InputFiles.Read(root["files"], folder), .. InputFiles.ReadLinks(root["links"], folder).Distinct()];

    /// <summary>What is written through a link would reach the original, and every other evaluation.</summary>
    private void RequireUnshared(InputFile[] files, string[] written)
    {
        foreach (InputFile link in files.Where(file => file.IsLink))
        {
            IEnumerable<string> others = files.Where(file => file != link).Select(file => file.Name).Concat(written);
            if (others.FirstOrDefault(link.Holds) is { } name)
            {
                throw root["links"]!.Error(
                    $"each evaluation needs its own {Quote.Of(name)}, but all share the link {Quote.Of(link.Name)}; "
                        + "take it out of 'links'"
                );
            }
        }
    }

    /// <summary>One that lies in a copied folder keeps its place there.</summary>
    private Template[] ReadTemplates(TaskSamples samples, InputFile[] files)
    {
        Template Read(string word)
        {
            string source = Path.GetFullPath(word, folder);
            if (!File.Exists(source))
            {
                throw root["templates"]!.Error($"there is no file '{source}'");
            }

            string name = Array.Find(files, file => file.Source == source)?.Name ?? Path.GetFileName(source);
            return new Template(source, name, samples);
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

    private TimeSpan ReadGrace() =>
        root["grace"] switch
        {
            null => TimeSpan.FromSeconds(UsualGrace),
            { Seconds: >= 0 and <= LongestGrace } entry => TimeSpan.FromSeconds(entry.Seconds),
            var entry => throw entry.Error($"'grace' must be from 0 to {LongestGrace} seconds"),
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
