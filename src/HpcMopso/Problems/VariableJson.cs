using System.Text.Json;
using System.Text.Json.Nodes;
using HpcMopso.Problems.Groups;
using static HpcMopso.Problems.JsonParts;

namespace HpcMopso.Problems;

/// <summary>
/// Variables as JSON: an entry for each column. The first of a group also has what holds for all of it.
/// </summary>
internal static class VariableJson
{
    public static JsonObject Write(Variable variable, bool withTables)
    {
        var json = new JsonObject { ["name"] = variable.Name, ["kind"] = EnumNames.Of(variable.Kind) };
        if (variable.Kind == VariableKind.Choice)
        {
            json["choices"] = List(variable.Labels);
            AddIf(variable.IsOrdered, json, "ordered", true);
        }
        else
        {
            json["min"] = variable.Lower;
            json["max"] = variable.Upper;
            AddIf(variable.Step != null, json, "step", variable.Step);
            AddIf(variable is { Kind: VariableKind.Integer, IsLog: true }, json, "log", true);
        }

        AddIf(variable.Group is not SingleVariable, json, "of", variable.Group.Name);
        AddIf(variable.Default != null, json, "default", variable.Default);
        if (variable.Place == 0)
        {
            WriteGroup(variable, json, withTables);
        }

        return json;
    }

    public static List<Variable> ReadAll(JsonElement[] entries)
    {
        var variables = new List<Variable>();
        while (variables.Count < entries.Length)
        {
            JsonElement first = entries[variables.Count];
            Condition[] conditions = Has(first, "when") ? Items(first, "when", ReadCondition) : [];
            foreach (Variable column in ReadGroup(first))
            {
                JsonElement own = entries[Math.Min(variables.Count, entries.Length - 1)];
                Variable variable = Has(own, "default") ? column.WithDefault(Number(own, "default")) : column;
                variables.Add(conditions is [] ? variable : variable.When(conditions));
            }
        }

        return variables;
    }

    private static void WriteGroup(Variable variable, JsonObject json, bool withTables)
    {
        static JsonArray Counts(int[] counts) => List(counts.Select(count => JsonValue.Create(count)));
        AddIf(variable.Group is ArrayGroup, json, "shape", Counts(variable.Group.Shape));
        AddIf(variable.Conditions.Count > 0, json, "when", List(variable.Conditions.Select(Write)));
        if (variable.Group is SubsetGroup subset)
        {
            json["labels"] = List(subset.Labels);
            json["size"] = Counts([subset.Least, subset.Most]);
        }

        if (variable.Catalogue is { } catalogue)
        {
            json["table"] = List(catalogue.Columns.Select(column => Write(column, withTables)));
        }
    }

    private static JsonObject Write(Condition condition) =>
        new() { ["parent"] = condition.Parent, ["values"] = List(condition.Values) };

    private static JsonObject Write(CatalogueColumn column, bool withCells)
    {
        var json = new JsonObject { ["name"] = column.Name };
        if (withCells)
        {
            json[column.Texts == null ? "numbers" : "texts"] =
                column.Texts == null ? List(column.Numbers!.Select(AnyNumber)) : List(column.Texts);
        }

        return json;
    }

    private static IReadOnlyList<Variable> ReadGroup(JsonElement json)
    {
        static int Count(JsonElement count) => count.GetInt32();
        string name = Text(json, Has(json, "of") ? "of" : "name");
        VariableKind kind = EnumNames.Parse<VariableKind>("the kind of a variable", Text(json, "kind"));
        return kind switch
        {
            VariableKind.Permutation => Variable.Permutation(name, (int)Number(json, "max") + 1),
            VariableKind.Subset => Items(json, "size", Count) is [int least, int most]
                ? Variable.Subset(name, Items(json, "labels", Text), least, most)
                : throw Check.Error($"the subset '{name}' needs two sizes"),
            _ when Has(json, "shape") => ReadSingle(json, name, kind).AsArray(Items(json, "shape", Count)),
            _ => [ReadSingle(json, name, kind)],
        };
    }

    private static Variable ReadSingle(JsonElement json, string name, VariableKind kind)
    {
        if (kind == VariableKind.Choice)
        {
            return ReadChoice(json, name);
        }

        double lower = Number(json, "min");
        double upper = Number(json, "max");
        bool stepped = Has(json, "step");
        return kind switch
        {
            VariableKind.Integer when stepped => Variable.SteppedInteger(name, lower, upper, Number(json, "step")),
            VariableKind.Integer when Flag(json, "log") => Variable.LogInteger(name, lower, upper),
            VariableKind.Integer => Variable.Integer(name, lower, upper),
            _ when stepped => Variable.Stepped(name, lower, upper, Number(json, "step")),
            _ => Variable.Real(name, lower, upper, log: kind == VariableKind.Log),
        };
    }

    private static Variable ReadChoice(JsonElement json, string name)
    {
        string[] labels = Items(json, "choices", Text);
        if (Has(json, "table"))
        {
            return Variable.Candidates(name, new Catalogue(labels, Items(json, "table", ReadColumn)));
        }

        return Flag(json, "ordered") ? Variable.OrderedChoice(name, labels) : Variable.Choice(name, labels);
    }

    private static CatalogueColumn ReadColumn(JsonElement json) =>
        Has(json, "texts")
            ? new(Text(json, "name"), Items(json, "texts", Text))
            : new(Text(json, "name"), Items(json, "numbers", Number));

    private static Condition ReadCondition(JsonElement json) => new(Text(json, "parent"), Items(json, "values", Text));
}
