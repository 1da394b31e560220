using System.Text.Json;
using System.Text.Json.Nodes;

namespace HpcMopso.Problems;

/// <summary>A problem as JSON, which is how stored runs, summaries and the C library describe one.</summary>
internal static class ProblemJson
{
    public static JsonObject Write(Problem problem)
    {
        var json = new JsonObject
        {
            ["variables"] = List(problem.Variables.Select(Write)),
            ["objectives"] = List(problem.Objectives.Select(Write)),
            ["constraints"] = List(problem.Constraints.Select((_, j) => WriteConstraint(problem, j))),
        };
        AddIf(problem.Linear.Count > 0, json, "linear", List(problem.Linear.Select(Write)));
        AddIf(problem.HasPrecheck, json, "precheck", true);
        return json;
    }

    public static Problem Read(JsonElement root) =>
        new(
            root.GetProperty("variables").EnumerateArray().Select(ReadVariable),
            root.GetProperty("objectives").EnumerateArray().Select(ReadObjective),
            root.GetProperty("constraints").EnumerateArray().Select(ReadConstraint)
        )
        {
            Linear = root.TryGetProperty("linear", out JsonElement linear)
                ? [.. linear.EnumerateArray().Select(ReadLinear)]
                : [],
            HasPrecheck = Flag(root, "precheck"),
        };

    private static void AddIf(bool condition, JsonObject json, string key, JsonNode? value)
    {
        if (condition)
        {
            json[key] = value;
        }
    }

    private static JsonArray List(IEnumerable<JsonNode?> items) => new([.. items]);

    private static JsonObject Write(Variable variable)
    {
        var json = new JsonObject { ["name"] = variable.Name, ["kind"] = EnumNames.Of(variable.Kind) };
        if (variable.Kind == VariableKind.Choice)
        {
            json["choices"] = List(variable.Labels.Select(label => JsonValue.Create(label)));
            AddIf(variable.IsOrdered, json, "ordered", true);
            return json;
        }

        json["min"] = variable.Lower;
        json["max"] = variable.Upper;
        AddIf(variable.Step != null, json, "step", variable.Step);
        AddIf(variable is { Kind: VariableKind.Integer, IsLog: true }, json, "log", true);
        AddIf(variable.Group is not SingleVariable, json, "of", variable.Group.Name);
        return json;
    }

    private static JsonObject Write(Objective objective) =>
        new() { ["name"] = objective.Name, ["sense"] = objective.Maximize ? "maximize" : "minimize" };

    private static JsonObject WriteConstraint(Problem problem, int j)
    {
        Constraint constraint = problem.Constraints[j];
        var json = new JsonObject
        {
            ["name"] = constraint.Name,
            ["min"] = Limit(constraint.Lower),
            ["max"] = Limit(constraint.Upper),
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
            ["min"] = Limit(linear.Lower),
            ["max"] = Limit(linear.Upper),
        };

    /// <summary>JSON has no infinities, so they are spelt out.</summary>
    private static JsonValue Limit(double value) =>
        double.IsFinite(value) ? JsonValue.Create(value) : JsonValue.Create(value > 0 ? "Infinity" : "-Infinity");

    private static Variable ReadVariable(JsonElement json)
    {
        string name = Text(json, "name");
        VariableKind kind = EnumNames.Parse<VariableKind>("the kind of a variable", Text(json, "kind"));
        if (kind == VariableKind.Choice)
        {
            IEnumerable<string> labels = json.GetProperty("choices").EnumerateArray().Select(Text);
            return Flag(json, "ordered") ? Variable.OrderedChoice(name, labels) : Variable.Choice(name, labels);
        }

        double lower = Number(json, "min");
        double upper = Number(json, "max");
        bool stepped = json.TryGetProperty("step", out _);
        return kind switch
        {
            VariableKind.Permutation => ReadPlace(name, Text(json, "of"), upper),
            VariableKind.Integer when stepped => Variable.SteppedInteger(name, lower, upper, Number(json, "step")),
            VariableKind.Integer when Flag(json, "log") => Variable.LogInteger(name, lower, upper),
            VariableKind.Integer => Variable.Integer(name, lower, upper),
            _ when stepped => Variable.Stepped(name, lower, upper, Number(json, "step")),
            _ => Variable.Real(name, lower, upper, log: kind == VariableKind.Log),
        };
    }

    private static Variable ReadPlace(string name, string permutation, double lastItem)
    {
        int place = int.Parse(name[(name.LastIndexOf('[') + 1)..^1], System.Globalization.CultureInfo.InvariantCulture);
        return new PermutationGroup(permutation, (int)lastItem + 1).Column(place);
    }

    private static LinearConstraint ReadLinear(JsonElement json) =>
        new(
            json.GetProperty("coefficients").EnumerateArray().Select(item => item.GetDouble()),
            Number(json, "min"),
            Number(json, "max")
        );

    private static bool Flag(JsonElement json, string key) =>
        json.TryGetProperty(key, out JsonElement flag) && flag.GetBoolean();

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
