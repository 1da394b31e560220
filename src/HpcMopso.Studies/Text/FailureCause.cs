using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace HpcMopso.Studies.Text;

/// <summary>Failures of one kind: the last of them, and how many there are.</summary>
internal sealed partial record FailureCause(Evaluation Last, int Count)
{
    /// <summary>The message without its numbers, which change from point to point. An exit code stays.</summary>
    public static string Of(string message) => Number().Replace(message, "#");

    /// <summary>The commonest first.</summary>
    public static FailureCause[] Among(IEnumerable<Evaluation> history) =>
        [
            .. history
                .Where(past => past.Failure != null)
                .GroupBy(past => Of(past.Failure!))
                .Select(kind => new FailureCause(kind.Last(), kind.Count()))
                .OrderByDescending(cause => cause.Count),
        ];

    public JsonNode ToJson() =>
        new JsonObject
        {
            ["count"] = Count,
            ["last_id"] = Last.Id,
            ["message"] = Last.Failure,
        };

    [GeneratedRegex(@"(?<!\d|with code )[-+]?\d+(?:[.:]\d*)*(?:[eEdD][-+]?\d+)?")]
    private static partial Regex Number();
}
