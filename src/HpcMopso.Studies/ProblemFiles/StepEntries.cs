using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.ProblemFiles;

/// <summary>Reads a file's command, or its [[steps]]. What a step does not say is as at the top of the file.</summary>
/// <param name="root">The file.</param>
/// <param name="folder">Its folder.</param>
internal sealed class StepEntries(TomlEntry root, string folder)
{
    /// <summary>The longest wait that .NET's timers take is about 24 days.</summary>
    private const double LongestWait = 2_000_000;
    private const int MostSteps = 1000;

    /// <summary>By absolute path, the files that stand for one in the work folder.</summary>
    public Dictionary<string, string> Local { get; init; } = [];

    /// <summary>What each work folder holds from the start.</summary>
    public string[] Prepared { get; init; } = [];

    public (TomlEntry Entry, SolverStep Step)[] Read()
    {
        if (root["steps"] is not { } steps)
        {
            return [(root["command"]!, ReadStep(root, SolverStep.SoleTitle, isLater: false))];
        }

        if ((root["command"] ?? root["stdin"]) is { } stray)
        {
            throw stray.Error($"this file has [[steps]], so '{stray.Name}' goes in one of them");
        }

        steps.Checked(() => Problems.Check.Range("the number of steps", steps.Tables.Count, 1, MostSteps));
        return [.. steps.Tables.Select(ReadNumbered)];
    }

    /// <summary>It shares only the timeout of the problem's own program.</summary>
    public SolverStep ReadPrecheck(TomlEntry command) =>
        new(
            SolverStep.SoleTitle,
            CommandLine.Read(command, folder, local: [], _ => false),
            ReadTimeout(root["timeout"])
        );

    private static TimeSpan ReadTimeout(TomlEntry? entry) =>
        entry switch
        {
            null => Timeout.InfiniteTimeSpan,
            { Seconds: > 0 and <= LongestWait } => TimeSpan.FromSeconds(entry.Seconds),
            _ => throw entry.Error(
                $"'timeout' must be above 0 and at most {LongestWait} seconds; leave it out for no limit"
            ),
        };

    private static int[]? ReadExitCodes(TomlEntry? entry) =>
        entry switch
        {
            null => null,
            { IsList: true, Counts: [_, ..] } => entry.Counts,
            _ => throw entry.Error("'ok_exit_codes' must list all the codes of success, such as [0, 3]"),
        };

    private (TomlEntry, SolverStep) ReadNumbered(TomlEntry step, int index)
    {
        string[] keys = FileKeys.Step.Names;
        if (step.Entries.FirstOrDefault(key => FileKeys.Settings.Names.Except(keys).Contains(key.Name)) is { } setting)
        {
            throw setting.Error($"move '{setting.Name}' above the first [table]");
        }

        step.Allow(keys);
        TomlEntry command = step["command"] ?? throw step.Error("each of the [[steps]] needs a command");
        string name = step["name"]?.Text ?? Path.GetFileName(command.Texts.FirstOrDefault(""));
        return (command, ReadStep(step, $"step {index + 1} ({name})", isLater: index > 0));
    }

    /// <summary>A step may run what an earlier one has built, and a job what only the cluster's nodes have.</summary>
    private SolverStep ReadStep(TomlEntry step, string title, bool isLater)
    {
        bool MayComeLater(string program) =>
            !File.Exists(Path.GetFullPath(program, folder))
            && !program.Contains(' ')
            && (root["queue"] != null || (isLater && program.StartsWith("./", StringComparison.Ordinal)));
        if (step["stdin"] is { } input && !isLater && !Prepared.Contains(input.Text))
        {
            throw input.Error($"'stdin' must name one of the templates or files: {Quote.List(Prepared)}");
        }

        var line = CommandLine.Read(step["command"]!, folder, Local, MayComeLater);
        return new SolverStep(title, line, ReadTimeout(step["timeout"] ?? root["timeout"]))
        {
            OkExitCodes = ReadExitCodes(step["ok_exit_codes"] ?? root["ok_exit_codes"]),
            Input = step["stdin"]?.Text,
        };
    }
}
