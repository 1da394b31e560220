using System.Text.Json;
using System.Text.Json.Nodes;
using HpcMopso.Engine;
using HpcMopso.Memory;
using HpcMopso.Problems;

namespace HpcMopso.Storage;

/// <summary>A run's definition in a file: its problem and settings as JSON, then its start points.</summary>
internal static class DefinitionFormat
{
    public static void Write(StateCodec state, RunDefinition definition)
    {
        JsonObject json = definition.Problem.ToJson();
        json["settings"] = definition.Settings.ToJson();
        state.Text(json.ToJsonString());
        state.Value(definition.Starts.Count);
        foreach (StartPoint start in definition.Starts)
        {
            state.Array(start.X);
            state.Array(start.F ?? []);
            state.Array(start.G ?? []);
            Extra.Persist(state, start.Extras);
        }
    }

    public static RunDefinition Read(StateCodec state)
    {
        using var json = JsonDocument.Parse(state.Text(null));
        try
        {
            Problem problem = ProblemJson.Read(json.RootElement);
            Settings settings = ReadSettings(json.RootElement.GetProperty("settings"));
            List<StartPoint> starts = state.ReadList(() => ReadStart(state) with { Extras = Extra.Persist(state, []) });
            return new RunDefinition(problem, settings, starts);
        }
        catch (Exception error) when (error is KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new InvalidDataException("its problem or its settings are not valid", error);
        }
    }

    /// <summary>Its x, f and g.</summary>
    public static StartPoint ReadStart(StateCodec state)
    {
        double[] x = state.Array<double>([]);
        double[] f = state.Array<double>([]);
        double[] g = state.Array<double>([]);
        return new StartPoint(x, f.Length > 0 ? f : null, g);
    }

    /// <summary>A setting that the file lacks takes the preset's value.</summary>
    private static Settings ReadSettings(JsonElement json)
    {
        var settings = new Settings();
        foreach (
            JsonProperty entry in json.EnumerateObject().Where(entry => entry.Value.ValueKind != JsonValueKind.Null)
        )
        {
            settings = settings.With(entry.Name, entry.Value.ToString());
        }

        StateCodec.Require(settings.Seed != null, "the seed");
        return settings.Resolve();
    }
}
