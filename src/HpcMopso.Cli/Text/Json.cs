using System.Text.Json;
using System.Text.Json.Nodes;
using HpcMopso.Cli.Platform;

namespace HpcMopso.Cli.Text;

/// <summary>
/// Small JSON documents. The default encoder escapes &lt;, &gt; and &amp;, so they are safe inside a page.
/// </summary>
internal static class Json
{
    /// <summary>JSON has no infinity or NaN: they become "Infinity", "-Infinity" and null.</summary>
    public static JsonNode? Number(double value) =>
        value switch
        {
            double.NaN => null,
            double.PositiveInfinity => "Infinity",
            double.NegativeInfinity => "-Infinity",
            _ => JsonValue.Create(value),
        };

    public static JsonArray Array(IEnumerable<JsonNode?> items) => new([.. items]);

    public static JsonArray Array(IEnumerable<double> values) => Array(values.Select(Number));

    public static JsonArray Array(IEnumerable<string> texts) =>
        Array(texts.Select(text => (JsonNode?)JsonValue.Create(text)));

    public static void Write(Stream stream, JsonNode node, bool indented = true)
    {
        using (var writer = new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = indented }))
        {
            node.WriteTo(writer);
        }

        stream.WriteByte((byte)'\n');
    }

    /// <summary>To stdout, as JSON or as one "name: value" line for each entry.</summary>
    public static void Print(JsonObject facts, bool asJson)
    {
        using StreamWriter output = Terminal.OpenOutput();
        if (asJson)
        {
            Write(output.BaseStream, facts);
            return;
        }

        foreach ((string name, JsonNode? value) in facts)
        {
            output.WriteLine($"{name}: {(value is JsonArray items ? string.Join(", ", items) : value)}");
        }
    }

    /// <summary>Reads one of our versioned files; whatever is wrong with it becomes one kind of error.</summary>
    public static T Read<T>(string path, int newestFormat, Func<JsonObject, T> read)
    {
        try
        {
            JsonObject root = JsonNode.Parse(string.Join('\n', TextFile.ReadLines(path)))?.AsObject() ?? [];
            int format = Need(root, "format").GetValue<int>();
            return format <= newestFormat
                ? read(root)
                : throw new InvalidDataException($"'{path}' has format version {format}, which needs a newer release");
        }
        catch (Exception error)
            when (error is JsonException or InvalidOperationException or FormatException or ArgumentException)
        {
            string fault = error is JsonException ? error.Message : "a value is of the wrong kind";
            throw new InvalidDataException($"'{path}' is damaged: {fault}", error);
        }
    }

    public static JsonNode Need(JsonNode? parent, string name) =>
        parent?[name] ?? throw new JsonException($"'{name}' is missing");
}
