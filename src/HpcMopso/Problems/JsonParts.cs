using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace HpcMopso.Problems;

/// <summary>The small steps of writing and reading a problem's JSON.</summary>
internal static class JsonParts
{
    public static void AddIf(bool condition, JsonObject json, string key, JsonNode? value)
    {
        if (condition)
        {
            json[key] = value;
        }
    }

    public static JsonArray List(IEnumerable<JsonNode?> items) => new([.. items]);

    public static JsonArray List(IEnumerable<string> texts) => List(texts.Select(text => JsonValue.Create(text)));

    /// <summary>JSON has no infinities and no NaN, so they are spelt out.</summary>
    public static JsonValue AnyNumber(double value) =>
        double.IsFinite(value)
            ? JsonValue.Create(value)
            : JsonValue.Create(value.ToString(CultureInfo.InvariantCulture));

    public static bool Has(JsonElement json, string key) => json.TryGetProperty(key, out _);

    public static bool Flag(JsonElement json, string key) =>
        json.TryGetProperty(key, out JsonElement flag) && flag.GetBoolean();

    public static string Text(JsonElement text) => text.GetString() ?? "";

    public static string Text(JsonElement json, string key) => Text(json.GetProperty(key));

    public static double Number(JsonElement number) =>
        number.ValueKind == JsonValueKind.String
            ? double.Parse(Text(number), CultureInfo.InvariantCulture)
            : number.GetDouble();

    public static double Number(JsonElement json, string key) => Number(json.GetProperty(key));

    public static T[] Items<T>(JsonElement json, string key, Func<JsonElement, T> read) =>
        [.. json.GetProperty(key).EnumerateArray().Select(read)];
}
