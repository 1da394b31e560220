using System.Text.Json.Nodes;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Folders;

/// <summary>What the table commands need from summary.json.</summary>
/// <param name="Document">All of it.</param>
/// <param name="Columns">The names of front.csv's columns.</param>
/// <param name="Objectives">Which of those are objectives.</param>
/// <param name="Maximize">Their directions.</param>
/// <param name="Feasible">Whether the run found a feasible point.</param>
/// <param name="Message">What it found.</param>
internal sealed record RunSummary(
    JsonObject Document,
    string[] Columns,
    int[] Objectives,
    bool[] Maximize,
    bool Feasible,
    string Message
)
{
    public const int Format = 1;

    public static RunSummary Read(RunFiles files)
    {
        if (!File.Exists(files.Summary))
        {
            throw new FileNotFoundException(
                $"'{files.Folder}' is not a run folder: it has no checkpoint and no summary.json"
            );
        }

        return Json.Read(files.Summary, Format, From);
    }

    public IEnumerable<Constraint> Constraints
    {
        get
        {
            static double Limit(JsonNode? item, string key) =>
                Numbers.TryParse($"{item?[key]}", out double value) ? value : double.NaN;
            return Document["constraints"]!
                .AsArray()
                .Select(item => new Constraint(
                    $"{item?["name"]}",
                    Limit(item, "min"),
                    Limit(item, "max"),
                    Limit(item, "tolerance")
                ));
        }
    }

    public string StopReason => $"{Document["stop_reason"]}";

    /// <summary>Where the solver's files for an evaluation are, if they were kept.</summary>
    public string? WorkFolder(RunFiles files, string id)
    {
        JsonNode? earlier = (Document["earlier_work_folders"] as JsonObject)?[id];
        string folder = earlier?.ToString() ?? Path.Join(files.Work, id);
        return id != "" && Directory.Exists(folder) ? folder : null;
    }

    public static RunSummary From(JsonObject root)
    {
        string[] Listed(string list, string field) =>
            [.. Json.Need(root, list).AsArray().Select(item => Json.Need(item, field).GetValue<string>())];
        string[] variables = Listed("variables", "name");
        string[] objectives = Listed("objectives", "name");
        IEnumerable<string> Names(string list) => root[list]?.AsArray().Select(name => $"{name}") ?? [];
        return new RunSummary(
            root,
            Columns:
            [
                "id",
                .. variables,
                .. objectives,
                .. Listed("constraints", "name"),
                .. Names("extras"),
                .. Names("uncertainty"),
            ],
            Objectives: [.. Enumerable.Range(1 + variables.Length, objectives.Length)],
            Maximize: [.. Listed("objectives", "sense").Select(sense => sense == "maximize")],
            Feasible: Json.Need(root, "feasible").GetValue<bool>(),
            Message: Json.Need(root, "message").GetValue<string>()
        );
    }
}
