using System.Text.Json;
using System.Text.Json.Nodes;

namespace HpcMopso.Studies.Text;

/// <summary>
/// Small JSON documents. The default encoder escapes &lt;, &gt; and &amp;, so they are safe inside a page.
/// </summary>
internal static class Json
{
    /// <summary>The scratch bytes that <see cref="WriteCell"/> needs.</summary>
    public const int CellRoom = Numbers.Room + 1;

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

    public static void Write(Stream stream, JsonNode node)
    {
        using (var writer = new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = true }))
        {
            node.WriteTo(writer);
        }

        stream.WriteByte((byte)'\n');
    }

    /// <summary>Into an object that the writer has begun.</summary>
    public static void WriteEntries(Utf8JsonWriter writer, JsonObject entries)
    {
        foreach ((string name, JsonNode? value) in entries)
        {
            writer.WritePropertyName(name);
            if (value == null)
            {
                writer.WriteNullValue();
            }
            else
            {
                value.WriteTo(writer);
            }
        }
    }

    /// <summary>As a string. A number's needs no escapes.</summary>
    public static void WriteCell(Utf8JsonWriter writer, Cell cell, Span<byte> scratch)
    {
        if (cell.Text != null)
        {
            writer.WriteStringValue(cell.Text);
            return;
        }

        int end = 1 + Numbers.Write(cell.Number, scratch[1..]);
        scratch[0] = scratch[end] = (byte)'"';
        writer.WriteRawValue(scratch[..(end + 1)], skipInputValidation: true);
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

    public static string Text(JsonNode? parent, string name) => Need(parent, name).GetValue<string>();

    public static string[] Texts(JsonNode? parent, string name) =>
        [.. Need(parent, name).AsArray().Select(item => $"{item}")];

    public static JsonNode Need(JsonNode? parent, string name) =>
        parent?[name] ?? throw new JsonException($"'{name}' is missing");
}
