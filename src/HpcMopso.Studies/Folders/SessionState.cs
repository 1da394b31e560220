using System.Text.Json.Nodes;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Folders;

/// <summary>sitting.json: what status needs to know of the latest session. Times are seconds since 1970.</summary>
/// <param name="Began">When it began.</param>
/// <param name="EvaluationsBefore">The run's evaluations then.</param>
/// <param name="MaxSeconds">Its time limit.</param>
internal sealed record SessionState(double Began, long EvaluationsBefore, double? MaxSeconds)
{
    private const int Format = 1;

    public static double Now => (DateTime.UtcNow - DateTime.UnixEpoch).TotalSeconds;

    /// <summary>When it ended and wrote its results.</summary>
    public double? Ended { get; init; }

    /// <summary>The solver's last words, while it does not work.</summary>
    public string? Outage { get; init; }

    /// <summary>Null if there is none that can be read: the run does not depend on it.</summary>
    public static SessionState? TryRead(RunFiles files)
    {
        try
        {
            return Json.Read(files.Session, Format, json => new SessionState(
                Json.Need(json, "began").GetValue<double>(),
                Json.Need(json, "evaluations_before").GetValue<long>(),
                json["max_seconds"]?.GetValue<double>()
            )
            {
                Ended = json["ended"]?.GetValue<double>(),
                Outage = json["outage"]?.GetValue<string>(),
            });
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            return null;
        }
    }

    public void Write(RunFiles files)
    {
        var json = new JsonObject
        {
            ["format"] = Format,
            ["began"] = Began,
            ["evaluations_before"] = EvaluationsBefore,
            ["max_seconds"] = MaxSeconds,
            ["ended"] = Ended,
            ["outage"] = Outage,
        };
        TextFile.Write(files.Session, stream => Json.Write(stream, json));
    }
}
