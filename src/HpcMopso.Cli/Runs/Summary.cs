using System.Text.Json.Nodes;

namespace HpcMopso.Cli;

/// <summary>summary.json, and what the table commands need from it.</summary>
internal sealed record Summary(JsonObject Document, string[] Columns, int[] Objectives, bool[] Maximize, bool Feasible, string Message)
{
    private const int Format = 1;

    public static Summary Read(string folder)
    {
        string path = Path.Join(folder, RunFolder.Summary);
        return !File.Exists(path) ? throw new FileNotFoundException($"'{folder}' has no {RunFolder.Summary}: it is not a run folder, or the run was killed and needs 'hpcmopso resume'") : Json.Read(path, Format, root =>
        {
            string[] Listed(string list, string field) => [.. Json.Need(root, list).AsArray().Select(item => Json.Need(item, field).GetValue<string>())];
            (string[] variables, string[] objectives) = (Listed("variables", "name"), Listed("objectives", "name"));
            return new Summary(
                root, ["id", .. variables, .. objectives, .. Listed("constraints", "name")], [.. Enumerable.Range(1 + variables.Length, objectives.Length)],
                [.. Listed("objectives", "sense").Select(sense => sense == "maximize")], Json.Need(root, "feasible").GetValue<bool>(), Json.Need(root, "message").GetValue<string>());
        });
    }

    public static JsonObject Of(ProblemSource source, Result result, StopReason reason, double seconds) => new()
    {
        ["format"] = Format,
        ["version"] = BuildInfo.Version,
        ["simd"] = BuildInfo.Simd,
        ["problem"] = source.Name,
        ["message"] = result.Message,
        ["stop_reason"] = Names.Of(reason),
        ["feasible"] = result.Feasible,
        ["evaluations"] = result.Evaluations,
        ["failures"] = result.Failures,
        ["first_failure"] = result.FirstFailure,
        ["front_size"] = result.Count,
        ["search_seconds"] = seconds,
        ["seed"] = result.Settings.Seed,
        ["settings"] = SettingsOf(result.Settings),
        ["command"] = Command(source, result),
        ["variables"] = Json.Array(result.Problem.Variables.Select(v => v.Kind == VariableKind.Choice
            ? new JsonObject { ["name"] = v.Name, ["kind"] = Names.Of(v.Kind), ["choices"] = Json.Array(v.Labels) }
            : new JsonObject { ["name"] = v.Name, ["kind"] = Names.Of(v.Kind), ["min"] = v.Lower, ["max"] = v.Upper })),
        ["objectives"] = Json.Array(result.Problem.Objectives.Select(o => new JsonObject { ["name"] = o.Name, ["sense"] = o.Maximize ? "maximize" : "minimize" })),
        ["constraints"] = Json.Array(result.Problem.Constraints.Select(c =>
            new JsonObject { ["name"] = c.Name, ["min"] = Json.Number(c.Lower), ["max"] = Json.Number(c.Upper), ["tolerance"] = c.Tolerance })),
        ["history"] = new JsonObject
        {
            ["evaluations"] = Json.Array(result.Milestones.Select(m => (double)m.Evaluations)),
            ["failures"] = Json.Array(result.Milestones.Select(m => (double)m.Failures)),
            ["front_size"] = Json.Array(result.Milestones.Select(m => (double)m.FrontSize)),
            ["best"] = Json.Array(result.Problem.Objectives.Select((_, d) => Json.Array(result.Milestones.Select(m => m.Best[d])))),
        },
    };

    /// <summary>Each key is the name of a flag.</summary>
    private static JsonObject SettingsOf(Settings s) => new()
    {
        ["preset"] = Names.Of(s.Preset),
        ["seed"] = s.Seed,
        ["evals"] = s.Evaluations,
        ["stall_evals"] = s.StallEvaluations,
        ["async"] = s.Asynchronous,
        ["swarm_size"] = s.SwarmSize,
        ["guide"] = Names.Of(s.Guide!.Value),
        ["guide_exponent"] = s.GuideExponent,
        ["guide_threshold"] = s.GuideThreshold,
        ["boundary"] = Names.Of(s.Boundary!.Value),
        ["inertia"] = s.Inertia,
        ["c1"] = s.C1,
        ["c2"] = s.C2,
        ["constriction"] = s.Constriction,
        ["turbulence_probability"] = s.TurbulenceProbability,
        ["turbulence_scale"] = s.TurbulenceScale,
    };

    /// <summary>The command that repeats the evaluations done, with only the flags that differ from the preset.</summary>
    private static string Command(ProblemSource source, Result result)
    {
        JsonObject usual = SettingsOf(new Settings { Preset = result.Settings.Preset }.Resolve());
        IEnumerable<string> flags = SettingsOf(result.Settings with { Evaluations = Math.Max(1, result.Evaluations) })
            .Where(pair => pair.Key is "preset" or "seed" || !JsonNode.DeepEquals(pair.Value, usual[pair.Key]))
            .Select(pair => $"--{pair.Key.Replace('_', '-')}{(pair.Key == "async" ? "" : $" {pair.Value}")}");
        string problem = source.File == null
            ? $"{source.Name} --n-obj {source.Problem.Objectives.Count} --n-var {source.Problem.Variables.Count}"
            : Quote.ForShell(Path.GetRelativePath(".", source.File.Path));
        return $"hpcmopso run {problem} {string.Join(' ', flags)}";
    }
}
