using System.Text.Json.Nodes;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Reports;

/// <summary>The curve of a run's <see cref="Convergence"/>, from its start to its last evaluation.</summary>
internal static class ProgressCurve
{
    private const int Steps = 50;

    /// <summary>Null without a front.</summary>
    public static JsonObject? Of(StoredRun stored)
    {
        if (stored.Convergence is not { } convergence)
        {
            return null;
        }

        long end = stored.Result.Evaluations;
        long[] times =
        [
            .. Enumerable.Range(0, Steps + 1).Select(i => (long)Math.Ceiling((double)end * i / Steps)).Distinct(),
        ];
        return new JsonObject
        {
            ["evaluations"] = Json.Array(times.Select(time => (double)time)),
            ["share"] = Json.Array(convergence.Shares(times)),
            ["reference"] = Json.Array(convergence.Reference),
            ["estimated"] = stored.Result.Problem.Objectives.Count > 3,
            ["outlook"] = convergence.Outlook,
        };
    }
}
