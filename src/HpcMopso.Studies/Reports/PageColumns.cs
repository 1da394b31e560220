using System.Text.Json;
using System.Text.Json.Nodes;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Reports;

/// <summary>A page's columns: those of its fronts, matched by name, and some of its own.</summary>
internal sealed class PageColumns
{
    private readonly OrderedDictionary<string, Column> _columns = [];

    public PageColumns(PageFront[] fronts)
    {
        foreach ((int source, PageFront front) in fronts.Index())
        {
            Take(front, source, fronts);
        }

        Objectives = Array.ConvertAll(fronts[0].Objectives, column => _columns.GetAt(column).Key);
    }

    /// <summary>Their keys.</summary>
    public string[] Objectives { get; }

    /// <summary>Adds one whose role is its name, unless all its cells are as usual.</summary>
    public void Add(string name, PageRow[] rows, Func<PageRow, string?> text, string usual = "")
    {
        if (Array.Exists(rows, row => (text(row) ?? usual) != usual))
        {
            string key = Unused(name, _columns.Keys);
            _columns[key] = new Column(new JsonObject { ["name"] = key, ["role"] = name }, row => new Cell(
                text(row) ?? usual
            ));
        }
    }

    /// <summary>Cells travel as text, so that an export gives back exactly what came in.</summary>
    public void Write(Utf8JsonWriter json, PageRow[] rows)
    {
        byte[] scratch = new byte[Json.CellRoom];
        json.WriteStartArray("columns");
        foreach ((string key, Column column) in _columns)
        {
            json.WriteStartObject();
            json.WriteString("key", key);
            Json.WriteEntries(json, column.Facts);
            json.WriteStartArray("cells");
            foreach (PageRow row in rows)
            {
                Json.WriteCell(json, column.At(row), scratch);
            }

            json.WriteEndArray();
            json.WriteEndObject();
            json.Flush();
        }

        json.WriteEndArray();
    }

    private static string Unused(string name, ICollection<string> taken) =>
        taken.Contains(name) ? Unused($"{name}_", taken) : name;

    /// <summary>What a run says of each of its columns.</summary>
    private static JsonObject[] FactsOf(PageFront front)
    {
        JsonObject[] facts = Array.ConvertAll(front.Columns, name => new JsonObject { ["name"] = name });
        foreach ((int column, bool maximize) in front.Objectives.Zip(front.Maximize))
        {
            facts[column]["sense"] = maximize ? "max" : "min";
        }

        if (front.Run?.Document is not { } run)
        {
            return facts;
        }

        facts[0]["role"] = "id";
        JsonArray variables = run["variables"]!.AsArray();
        for (int k = 0; k < variables.Count; k++)
        {
            facts[1 + k]["variable"] = variables[k]!.DeepClone();
        }

        // A noisy run's last columns begin with the errors of its objectives and constraints.
        int results = front.Run.Objectives.Length + run["constraints"]!.AsArray().Count;
        int firstError = facts.Length - (run["uncertainty"]?.AsArray().Count ?? 0);
        for (int i = 0; i < results && firstError < facts.Length; i++)
        {
            facts[firstError + i]["role"] = "error";
            facts[1 + variables.Count + i]["errors"] = front.Columns[firstError + i];
        }

        return facts;
    }

    private void Take(PageFront front, int source, PageFront[] fronts)
    {
        HashSet<string> own = [];
        foreach ((int place, JsonObject facts) in FactsOf(front).Index())
        {
            string key = Unused(front.Columns[place], own);
            own.Add(key);
            if (!_columns.TryGetValue(key, out Column? column))
            {
                int[] places = [.. fronts.Select(_ => -1)];
                Cell At(PageRow row) =>
                    places[row.Source] < 0 ? new Cell("") : row.At(fronts[row.Source], places[row.Source]);
                _columns[key] = column = new Column(facts, At) { Places = places };
            }

            column.Places[source] = place;
            column.Facts["errors"] ??= facts["errors"]?.DeepClone();
        }
    }

    private sealed record Column(JsonObject Facts, Func<PageRow, Cell> At)
    {
        /// <summary>Its place in each front, or −1.</summary>
        public int[] Places { get; init; } = [];
    }
}
