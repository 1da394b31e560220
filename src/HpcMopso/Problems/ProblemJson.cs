using System.Text.Json;
using System.Text.Json.Nodes;
using static HpcMopso.Problems.JsonParts;

namespace HpcMopso.Problems;

/// <summary>A problem as JSON, which is how stored runs, summaries and the C library describe one.</summary>
internal static class ProblemJson
{
    /// <param name="problem">The problem.</param>
    /// <param name="withTables">Whether the cells of its catalogues are wanted.</param>
    public static JsonObject Write(Problem problem, bool withTables)
    {
        var json = new JsonObject
        {
            ["variables"] = List(problem.Variables.Select(variable => VariableJson.Write(variable, withTables))),
            ["objectives"] = List(problem.Objectives.Select(Write)),
            ["constraints"] = List(problem.Constraints.Select((_, j) => WriteConstraint(problem, j))),
        };
        AddIf(problem.Linear.Count > 0, json, "linear", List(problem.Linear.Select(Write)));
        AddIf(problem.HasPrecheck, json, "precheck", true);
        return json;
    }

    public static Problem Read(JsonElement root) =>
        new(
            VariableJson.ReadAll([.. root.GetProperty("variables").EnumerateArray()]),
            root.GetProperty("objectives").EnumerateArray().Select(ReadObjective),
            root.GetProperty("constraints").EnumerateArray().Select(ReadConstraint)
        )
        {
            Linear = root.TryGetProperty("linear", out JsonElement linear)
                ? [.. linear.EnumerateArray().Select(ReadLinear)]
                : [],
            HasPrecheck = Flag(root, "precheck"),
        };

    private static JsonObject Write(Objective objective) =>
        new() { ["name"] = objective.Name, ["sense"] = objective.Maximize ? "maximize" : "minimize" };

    private static JsonObject WriteConstraint(Problem problem, int j)
    {
        Constraint constraint = problem.Constraints[j];
        var json = new JsonObject
        {
            ["name"] = constraint.Name,
            ["min"] = AnyNumber(constraint.Lower),
            ["max"] = AnyNumber(constraint.Upper),
            ["tolerance"] = constraint.Tolerance,
        };
        string? limited = problem.Objectives.ElementAtOrDefault(problem.ObjectiveLimits.ObjectiveOf(j))?.Name;
        AddIf(limited != null, json, "of", limited);
        return json;
    }

    private static JsonObject Write(LinearConstraint linear) =>
        new()
        {
            ["coefficients"] = List(linear.Row.Select(coefficient => JsonValue.Create(coefficient))),
            ["min"] = AnyNumber(linear.Lower),
            ["max"] = AnyNumber(linear.Upper),
        };

    private static LinearConstraint ReadLinear(JsonElement json) =>
        new(
            json.GetProperty("coefficients").EnumerateArray().Select(item => item.GetDouble()),
            Number(json, "min"),
            Number(json, "max")
        );

    private static Objective ReadObjective(JsonElement json) =>
        Text(json, "sense") switch
        {
            "minimize" => new Objective(Text(json, "name")),
            "maximize" => new Objective(Text(json, "name"), Maximize: true),
            var other => throw Check.Error($"there is no sense '{other}'"),
        };

    private static Constraint ReadConstraint(JsonElement json) =>
        new(
            Text(json, json.TryGetProperty("of", out _) ? "of" : "name"),
            Number(json, "min"),
            Number(json, "max"),
            Number(json, "tolerance")
        );
}
