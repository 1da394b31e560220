using System.Text.Json;
using System.Text.Json.Nodes;

namespace HpcMopso.Problems;

/// <summary>A problem as JSON, which is how stored runs, summaries and the C library describe one.</summary>
internal static class ProblemJson
{
    public static JsonObject Write(Problem problem) =>
        new()
        {
            ["variables"] = List(problem.Variables.Select(Write)),
            ["objectives"] = List(problem.Objectives.Select(Write)),
            ["constraints"] = List(problem.Constraints.Select(Write)),
        };

    public static Problem Read(JsonElement root) =>
        new(
            root.GetProperty("variables").EnumerateArray().Select(ReadVariable),
            root.GetProperty("objectives").EnumerateArray().Select(ReadObjective),
            root.GetProperty("constraints").EnumerateArray().Select(ReadConstraint)
        );

    private static JsonArray List(IEnumerable<JsonNode?> items) => new([.. items]);

    private static JsonObject Write(Variable variable)
    {
        var json = new JsonObject { ["name"] = variable.Name, ["kind"] = EnumNames.Of(variable.Kind) };
        if (variable.Kind == VariableKind.Choice)
        {
            json["choices"] = List(variable.Labels.Select(label => JsonValue.Create(label)));
            return json;
        }

        json["min"] = variable.Lower;
        json["max"] = variable.Upper;
        return json;
    }

    private static JsonObject Write(Objective objective) =>
        new() { ["name"] = objective.Name, ["sense"] = objective.Maximize ? "maximize" : "minimize" };

    private static JsonObject Write(Constraint constraint) =>
        new()
        {
            ["name"] = constraint.Name,
            ["min"] = Limit(constraint.Lower),
            ["max"] = Limit(constraint.Upper),
            ["tolerance"] = constraint.Tolerance,
        };

    /// <summary>JSON has no infinities, so they are spelt out.</summary>
    private static JsonValue Limit(double value) =>
        double.IsFinite(value) ? JsonValue.Create(value) : JsonValue.Create(value > 0 ? "Infinity" : "-Infinity");

    private static Variable ReadVariable(JsonElement json)
    {
        string name = Text(json, "name");
        VariableKind kind = EnumNames.Parse<VariableKind>("the kind of a variable", Text(json, "kind"));
        return kind switch
        {
            VariableKind.Choice => Variable.Choice(name, json.GetProperty("choices").EnumerateArray().Select(Text)),
            VariableKind.Integer => Variable.Integer(name, Number(json, "min"), Number(json, "max")),
            _ => Variable.Real(name, Number(json, "min"), Number(json, "max"), log: kind == VariableKind.Log),
        };
    }

    private static Objective ReadObjective(JsonElement json) =>
        Text(json, "sense") switch
        {
            "minimize" => new Objective(Text(json, "name")),
            "maximize" => new Objective(Text(json, "name"), Maximize: true),
            var other => throw Check.Error($"there is no sense '{other}'"),
        };

    private static Constraint ReadConstraint(JsonElement json) =>
        new(Text(json, "name"), Number(json, "min"), Number(json, "max"), Number(json, "tolerance"));

    private static string Text(JsonElement text) => text.GetString() ?? "";

    private static string Text(JsonElement json, string key) => Text(json.GetProperty(key));

    private static double Number(JsonElement json, string key)
    {
        JsonElement number = json.GetProperty(key);
        return number.ValueKind == JsonValueKind.String
            ? double.Parse(Text(number), System.Globalization.CultureInfo.InvariantCulture)
            : number.GetDouble();
    }
}
