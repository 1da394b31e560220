using System.Text.Json.Nodes;
using HpcMopso.Storage;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Folders;

/// <summary>The contents of front.csv and summary.json.</summary>
/// <param name="files">The run.</param>
/// <param name="manifest">Null for a run that is only a checkpoint.</param>
/// <param name="result">Its front.</param>
/// <param name="extras">The names of the outputs that are only recorded.</param>
internal sealed class RunResults(RunFiles files, Manifest? manifest, Result result, string[] extras)
{
    /// <summary>The extra that says where an earlier run evaluated a start point.</summary>
    public const string EarlierFolder = "earlier_work_folder";

    /// <summary>A setting's name as a flag, with underscores. summary.json uses it too.</summary>
    public static string FlagKey(Setting setting) => setting.Key == "asynchronous" ? "async" : setting.Key;

    public static string Flag(Setting setting) => $"--{FlagKey(setting).Replace('_', '-')}";

    /// <summary>The names of some records' extras, for a run that does not declare them.</summary>
    public static string[] ExtrasAmong(IEnumerable<IReadOnlyList<Extra>> records) =>
        [
            .. records
                .SelectMany(extras => extras)
                .Select(extra => extra.Name)
                .Except([EarlierFolder, InputEditions.Mark, "id"])
                .Where(name => !Formulas.Curves.IsRecord(name)),
        ];

    public FrontCells Front { get; } = new(result, extras);

    public JsonObject Summary(string stopReason, double? seconds)
    {
        JsonObject settings = result.Settings.ToJson();
        var summary = new JsonObject
        {
            ["format"] = RunSummary.Format,
            ["version"] = BuildInfo.Version,
            ["simd"] = BuildInfo.Simd,
            ["problem"] = manifest?.Name
                ?? Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(files.Folder))),
            ["message"] = Rejections.Read(files).MessageOf(result),
            ["stop_reason"] = stopReason,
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
            ["command"] = manifest?.Name == null ? null : Command(manifest),
        };
        foreach ((string key, JsonNode? list) in Problems.ProblemJson.Write(result.Problem, withTables: false))
        {
            summary[key] = list?.DeepClone();
        }

        summary["extras"] = Json.Array(result.Problem.Properties.NamesBefore(extras));
        if (result.Uncertainty != null)
        {
            summary["uncertainty"] = Json.Array(Front.Uncertainty.Names);
        }

        if (manifest is { Cases: [_, ..] cases })
        {
            summary["cases"] = Json.Array(cases);
        }

        summary["history"] = History();
        summary["earlier_work_folders"] = EarlierFolders();
        return summary;
    }

    /// <summary>By id, for the members that an earlier run evaluated.</summary>
    private JsonObject EarlierFolders()
    {
        var folders = new JsonObject();
        for (int row = 0; row < result.Count && result.Ids[row] < 0; row++)
        {
            if (result.ExtrasOf(row).FirstOrDefault(extra => extra.Name == EarlierFolder)?.Text is { } folder)
            {
                folders[$"{result.Ids[row]}"] = folder;
            }
        }

        return folders;
    }

    private JsonObject History()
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
    private string Command(Manifest source)
    {
        Settings usual = new Settings { Preset = result.Settings.Preset }.Resolve();
        Settings actual = result.Settings with
        {
            Evaluations = Math.Max(source.From is [] ? 1 : 0, result.Evaluations),
        };
        IEnumerable<string> flags =
            from setting in Settings.Table
            where setting.Key is "preset" or "seed" || setting.Read(actual) != setting.Read(usual)
            select setting.Type == SettingType.Flag ? Flag(setting) : $"{Flag(setting)} {setting.Read(actual)}";
        static string Near(string path) => ShellWord.Of(path == "-" ? path : Path.GetRelativePath(".", path));
        string problem =
            source.ProblemFile == null
                ? $"{source.Name} --n-obj {source.Objectives} --n-var {source.Variables}"
                : Near(source.ProblemFile);
        if (source is { Repeat: { } repeat, From: [string designs] })
        {
            return $"hpcmopso evaluate {problem} {Near(designs)} --repeat {repeat}";
        }

        IEnumerable<string> earlier = source.From.Select(path => $"--from {Near(path)}");
        return $"hpcmopso run {problem} {string.Join(' ', flags.Concat(earlier))}";
    }
}
