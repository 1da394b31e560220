using System.Text.Json.Nodes;
using HpcMopso.Cli.Folders;
using HpcMopso.Cli.Text;
using HpcMopso.Storage;

namespace HpcMopso.Cli.Runs;

/// <summary>Writes summary.json.</summary>
internal static class SummaryWriter
{
    /// <summary>A setting's name as a flag, with underscores. summary.json uses it too.</summary>
    public static string FlagKey(Setting setting) => setting.Key == "asynchronous" ? "async" : setting.Key;

    public static string Flag(Setting setting) => $"--{FlagKey(setting).Replace('_', '-')}";

    public static void Write(RunFiles files, ProblemSource source, Result result, StopReason reason, double seconds)
    {
        JsonObject settings = result.Settings.ToJson();
        var summary = new JsonObject
        {
            ["format"] = RunSummary.Format,
            ["version"] = BuildInfo.Version,
            ["simd"] = BuildInfo.Simd,
            ["problem"] = source.Name,
            ["message"] = result.Message,
            ["stop_reason"] = Names.Of(reason),
            ["feasible"] = result.Feasible,
            ["evaluations"] = result.Evaluations,
            ["failures"] = result.Failures,
            ["rejected"] = result.Rejected,
            ["first_failure"] = result.FirstFailure,
            ["front_size"] = result.Count,
            ["search_seconds"] = seconds,
            ["seed"] = result.Settings.Seed,
            ["settings"] = new JsonObject(
                Settings.Table.Select(s => KeyValuePair.Create(FlagKey(s), settings[s.Key]?.DeepClone()))
            ),
            ["command"] = Command(source, result),
        };
        foreach ((string key, JsonNode? list) in result.Problem.ToJson())
        {
            summary[key] = list?.DeepClone();
        }

        summary["extras"] = Json.Array(source.Extras);
        summary["history"] = History(result);
        TextFile.Write(files.Summary, stream => Json.Write(stream, summary));
    }

    private static JsonObject History(Result result)
    {
        JsonArray Column(Func<Milestone, double> value) => Json.Array(result.Milestones.Select(value));
        return new JsonObject
        {
            ["evaluations"] = Column(milestone => milestone.Evaluations),
            ["failures"] = Column(milestone => milestone.Failures),
            ["front_size"] = Column(milestone => milestone.FrontSize),
            ["best"] = Json.Array(result.Problem.Objectives.Select((_, d) => Column(milestone => milestone.Best[d]))),
        };
    }

    /// <summary>
    /// The command that repeats the evaluations done, with only the flags that differ from the preset.
    /// </summary>
    private static string Command(ProblemSource source, Result result)
    {
        Settings usual = new Settings { Preset = result.Settings.Preset }.Resolve();
        Settings actual = result.Settings with { Evaluations = Math.Max(1, result.Evaluations) };
        IEnumerable<string> flags =
            from setting in Settings.Table
            where setting.Key is "preset" or "seed" || setting.Read(actual) != setting.Read(usual)
            select setting.Type == SettingType.Flag ? Flag(setting) : $"{Flag(setting)} {setting.Read(actual)}";
        string problem =
            source.File == null
                ? $"{source.Name} --n-obj {source.Problem.Objectives.Count} --n-var {source.Problem.Variables.Count}"
                : ShellWord.Of(Path.GetRelativePath(".", source.File.Path));
        return $"hpcmopso run {problem} {string.Join(' ', flags)}";
    }
}
