using System.Text.Json.Nodes;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Folders;

/// <summary>How often a limit that needs no solver was broken.</summary>
/// <param name="Name">The constraint's.</param>
/// <param name="Count">The points that broke it.</param>
/// <param name="Closest">Of their values, the nearest to it.</param>
internal sealed record BrokenCheck(string Name, long Count, double Closest);

/// <summary>rejections.json: what turned a problem file's points away. The run itself only counts them.</summary>
/// <param name="Checked">The points that were looked at.</param>
/// <param name="ByPrecheck">Those that passed the limits, but not the user's program.</param>
/// <param name="Limits">Those that were broken.</param>
internal sealed record Rejections(long Checked, long ByPrecheck, BrokenCheck[] Limits)
{
    private const int Format = 1;

    public static Rejections None { get; } = new(0, 0, []);

    /// <summary>As the subject of a sentence.</summary>
    public string Rejecter
    {
        get
        {
            string names = Quote.List(
                Limits.OrderByDescending(limit => limit.Count).Select(limit => Quote.Of(limit.Name))
            );
            string limits = $"the limit{(Limits.Length == 1 ? "" : "s")} on {names}";
            return Limits is [] ? "the precheck"
                : ByPrecheck > 0 ? $"the precheck and {limits}"
                : limits;
        }
    }

    /// <summary>A file that is damaged counts as none: the run does not depend on it.</summary>
    public static Rejections Read(RunFiles? files)
    {
        try
        {
            return files != null && File.Exists(files.Rejections) ? Json.Read(files.Rejections, Format, Parse) : None;
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            return None;
        }
    }

    /// <summary>The result's own message, but with the limits by name.</summary>
    public string MessageOf(Result result)
    {
        if (result is not { Count: 0, Evaluations: 0, Rejected: > 0 } || Limits is [])
        {
            return result.MessageNaming(Rejecter);
        }

        BrokenCheck worst = Limits.MaxBy(limit => limit.Count)!;
        if (
            worst.Count < Checked
            || result.Problem.Constraints.FirstOrDefault(own => own.Name == worst.Name) is not { } limit
        )
        {
            return $"No point passed {Rejecter} at once, in {result.Rejected} tries. Most often broken is "
                + $"{Quote.Of(worst.Name)}; check the limits and the bounds.";
        }

        double missed = worst.Closest < limit.Lower ? limit.Lower : limit.Upper;
        return $"No point met the limit on {Quote.Of(limit.Name)} ({Prose.Limits(limit.Lower, limit.Upper)}), in "
            + $"{result.Rejected} tries. The closest value was {Prose.Number(worst.Closest, missed)}; check that "
            + "limit and the bounds.";
    }

    /// <summary>With those of a later session.</summary>
    public Rejections Plus(Rejections later, Problem problem)
    {
        BrokenCheck Joined(IGrouping<string, BrokenCheck> all)
        {
            Constraint? limit = problem.Constraints.FirstOrDefault(own => own.Name == all.Key);
            BrokenCheck nearest = all.MinBy(own => limit?.Violation(own.Closest))!;
            return nearest with { Count = all.Sum(own => own.Count) };
        }

        BrokenCheck[] limits = [.. Limits.Concat(later.Limits).GroupBy(own => own.Name).Select(Joined)];
        return new Rejections(Checked + later.Checked, ByPrecheck + later.ByPrecheck, limits);
    }

    public void Write(RunFiles files)
    {
        static JsonNode Entry(BrokenCheck limit) =>
            new JsonObject
            {
                ["name"] = limit.Name,
                ["count"] = limit.Count,
                ["closest"] = Json.Number(limit.Closest),
            };
        var json = new JsonObject
        {
            ["format"] = Format,
            ["checked"] = Checked,
            ["by_precheck"] = ByPrecheck,
            ["limits"] = Json.Array(Limits.Select(Entry)),
        };
        TextFile.Write(files.Rejections, stream => Json.Write(stream, json));
    }

    private static Rejections Parse(JsonObject json)
    {
        static long Whole(JsonNode? parent, string key) => Json.Need(parent, key).GetValue<long>();
        static BrokenCheck Limit(JsonNode? entry) =>
            new(
                Json.Text(entry, "name"),
                Whole(entry, "count"),
                Numbers.TryParse($"{entry!["closest"]}", out double closest) ? closest : double.NaN
            );
        BrokenCheck[] limits = [.. Json.Need(json, "limits").AsArray().Select(Limit)];
        return new Rejections(Whole(json, "checked"), Whole(json, "by_precheck"), limits);
    }
}
