using System.Text.Json.Nodes;
using HpcMopso.Studies.Text;

namespace HpcMopso.Solvers.Tasks;

/// <summary>How a task's steps went. In its folder, it lets a later session take the result up.</summary>
/// <param name="Stamp">Its order's.</param>
/// <param name="Seconds">The time for which it ran.</param>
/// <param name="ExitCode">Of its last step, if all worked.</param>
/// <param name="Failure">Null if all worked.</param>
internal sealed record TaskReport(string Stamp, double Seconds, int ExitCode, SimulatorException? Failure)
{
    public const string FileName = "hpcmopso.done";
    private const int Format = 1;

    /// <summary>The bytes in each file of results.</summary>
    public Dictionary<string, long> Sizes { get; init; } = [];

    /// <summary>Null unless there is one for this stamp.</summary>
    public static TaskReport? Read(WorkFolder folder, string stamp)
    {
        try
        {
            TaskReport? report = File.Exists(folder[FileName]) ? Json.Read(folder[FileName], Format, Parse) : null;
            return report?.Stamp == stamp ? report : null;
        }
        catch (Exception error) when (error is IOException or InvalidDataException)
        {
            return null;
        }
    }

    /// <summary>Null unless the task has worked, and all its results are there.</summary>
    public static TaskReport? ReadSuccess(WorkFolder folder, string stamp) =>
        Read(folder, stamp) is { Failure: null } report && report.IsWholeIn(folder) ? report : null;

    /// <summary>So that the task is run again.</summary>
    public static void Discard(WorkFolder folder) => folder.Remove(FileName);

    /// <summary>
    /// Whether all of its results are there. A shared disk lags, and a power cut loses what was cached.
    /// </summary>
    public bool IsWholeIn(WorkFolder folder) => Sizes.All(file => folder.SizeOf(file.Key) >= file.Value);

    public void Write(WorkFolder folder)
    {
        var json = new JsonObject
        {
            ["format"] = Format,
            ["stamp"] = Stamp,
            ["seconds"] = Seconds,
            ["exit_code"] = ExitCode,
            ["failure"] = Failure?.Message,
            ["fault"] = Failure == null ? null : Names.Of(Failure.Kind),
            ["sizes"] = new JsonObject(Sizes.Select(file => KeyValuePair.Create(file.Key, (JsonNode?)file.Value))),
        };
        TextFile.Write(folder[FileName], stream => Json.Write(stream, json));
    }

    private static TaskReport Parse(JsonObject json)
    {
        SimulatorException? failure = json["failure"] is { } message
            ? new SimulatorException($"{message}", Names.Parse<Fault>("fault", Json.Text(json, "fault")))
            : null;
        double seconds = Json.Need(json, "seconds").GetValue<double>();
        return new TaskReport(Json.Text(json, "stamp"), seconds, Json.Need(json, "exit_code").GetValue<int>(), failure)
        {
            Sizes = Json.Need(json, "sizes").AsObject().ToDictionary(own => own.Key, own => (long?)own.Value ?? 0),
        };
    }
}
