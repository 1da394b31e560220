using System.Text.Json.Nodes;
using HpcMopso.Studies.Text;

namespace HpcMopso.Solvers.Tasks;

/// <summary>A step with its placeholders filled in.</summary>
/// <param name="Title">What messages call it.</param>
/// <param name="Words">The program and its arguments.</param>
/// <param name="Timeout">Its limit.</param>
/// <param name="OkExitCodes">Null for Dakota's rule, under which only a signal or one code is a failure.</param>
/// <param name="Input">The file that it reads as its standard input, or null.</param>
internal sealed record TaskStep(string Title, string[] Words, TimeSpan Timeout, int[]? OkExitCodes, string? Input)
{
    /// <summary>The files beside the problem file that it names, as their paths are written there.</summary>
    public string[] LocalFiles { get; init; } = [];
}

/// <summary>
/// A task: one case of one design, in a folder that is ready. This is all that another machine needs to run it.
/// </summary>
/// <param name="Folder">Where it runs.</param>
/// <param name="Stamp">It stands for all that went into the folder.</param>
/// <param name="Steps">What runs, in order.</param>
internal sealed record TaskOrder(WorkFolder Folder, string Stamp, TaskStep[] Steps)
{
    public const string FileName = "hpcmopso.task";
    public const string WithdrawnName = "hpcmopso.withdrawn";
    private const int Format = 1;

    /// <summary>The problem file's folder.</summary>
    public required string Home { get; init; }

    public required TimeSpan Grace { get; init; }

    /// <summary>The files that will be read afterwards.</summary>
    public required string[] Results { get; init; }

    public required Dictionary<string, string> Environment { get; init; }

    /// <summary>The job that may run it, if it goes to a queue.</summary>
    public string? Job { get; init; }

    /// <summary>Null if there is none.</summary>
    public static TaskOrder? Read(WorkFolder folder)
    {
        try
        {
            return Json.Read(folder[FileName], Format, json => Parse(json, folder));
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
    }

    /// <summary>The job then ends by itself, even if its scheduler cannot be reached.</summary>
    public static void Withdraw(WorkFolder folder, string job)
    {
        try
        {
            if (Read(folder)?.Job == job)
            {
                File.Move(folder[FileName], folder[WithdrawnName], overwrite: true);
            }
        }
        catch (Exception error) when (error is IOException or InvalidDataException or UnauthorizedAccessException)
        {
            // The scheduler is still asked to cancel it.
        }
    }

    public void Write()
    {
        var json = new JsonObject
        {
            ["format"] = Format,
            ["job"] = Job,
            ["stamp"] = Stamp,
            ["home"] = Home,
            ["grace"] = Grace.TotalSeconds,
            ["results"] = Json.Array(Results),
            ["environment"] = new JsonObject(
                Environment.Select(own => KeyValuePair.Create(own.Key, (JsonNode?)own.Value))
            ),
            ["steps"] = Json.Array(Steps.Select(ToJson)),
        };
        TextFile.Write(Folder[FileName], stream => Json.Write(stream, json));
    }

    private static JsonObject ToJson(TaskStep step) =>
        new()
        {
            ["title"] = step.Title,
            ["command"] = Json.Array(step.Words),
            ["timeout"] = step.Timeout == Timeout.InfiniteTimeSpan ? null : step.Timeout.TotalSeconds,
            ["ok_exit_codes"] =
                step.OkExitCodes == null ? null : Json.Array(step.OkExitCodes.Select(code => (double)code)),
            ["stdin"] = step.Input,
            ["local_files"] = Json.Array(step.LocalFiles),
        };

    private static TaskOrder Parse(JsonObject json, WorkFolder folder) =>
        new(folder, Json.Text(json, "stamp"), [.. Json.Need(json, "steps").AsArray().Select(ParseStep)])
        {
            Job = Json.Text(json, "job"),
            Home = Json.Text(json, "home"),
            Grace = TimeSpan.FromSeconds(Json.Need(json, "grace").GetValue<double>()),
            Results = Json.Texts(json, "results"),
            Environment = Json.Need(json, "environment").AsObject().ToDictionary(own => own.Key, own => $"{own.Value}"),
        };

    private static TaskStep ParseStep(JsonNode? json) =>
        new(
            Json.Text(json, "title"),
            Json.Texts(json, "command"),
            json!["timeout"] is { } limit ? TimeSpan.FromSeconds(limit.GetValue<double>()) : Timeout.InfiniteTimeSpan,
            json["ok_exit_codes"]?.AsArray().Select(code => code!.GetValue<int>()).ToArray(),
            json["stdin"]?.GetValue<string>()
        )
        {
            LocalFiles = Json.Texts(json, "local_files"),
        };
}
