using System.Text.Json;
using System.Text.Json.Nodes;
using HpcMopso.Engine;
using HpcMopso.Engine.Ledger;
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
        WriteStarts(state, definition.Starts);
        state.Flag(definition.UsesAllEvidence);
    }

    public static void WriteStarts(StateCodec state, IReadOnlyList<StartPoint> starts)
    {
        state.Value(starts.Count);
        foreach (StartPoint start in starts)
        {
            state.Array(start.X);
            state.Array(start.F ?? []);
            state.Array(start.G ?? []);
            Extra.Persist(state, start.Extras);
            state.Value((byte)start.Origin);
            state.Value(start.Seconds);
            state.Text(start.Failure);
            state.Text(start.Exclusion);
            state.Flag(start.IsPending);
        }
    }

    public static RunDefinition Read(StateCodec state, int version)
    {
        using var json = JsonDocument.Parse(state.Text(null));
        try
        {
            Problem problem = ProblemJson.Read(json.RootElement);
            Settings settings = ReadSettings(json.RootElement.GetProperty("settings"));
            List<StartPoint> starts = state.ReadList(() => ReadStart(state, version));
            return new RunDefinition(problem, settings, starts) { UsesAllEvidence = version >= 3 && state.Flag(false) };
        }
        catch (Exception error) when (error is KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new InvalidDataException("its problem or its settings are not valid", error);
        }
    }

    /// <summary>Before version 3 no origin was stored, and most known results came from other runs.</summary>
    public static StartPoint ReadStart(StateCodec state, int version)
    {
        double[] x = state.Array<double>([]);
        double[] f = state.Array<double>([]);
        double[] g = state.Array<double>([]);
        var start = new StartPoint(x, f.Length > 0 ? f : null, g)
        {
            Extras = version >= 2 ? Extra.Persist(state, []) : [],
        };
        if (version < 3)
        {
            return start with { Origin = start.IsKnown ? Origin.Earlier : Origin.Given };
        }

        return start with
        {
            Origin = RecordFormat.ReadOrigin(state),
            Seconds = state.Read<double>(),
            Failure = state.OptionalText(null),
            Exclusion = state.OptionalText(null),
            IsPending = state.Flag(false),
        };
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
