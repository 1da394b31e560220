using System.Globalization;
using System.Numerics;
using System.Text.Json.Nodes;
using HpcMopso.Problems;

namespace HpcMopso;

/// <summary>What a setting's value is.</summary>
public enum SettingType
{
    /// <summary>One of <see cref="Setting.Choices"/>.</summary>
    Name = 0,

    /// <summary>"true" or "false".</summary>
    Flag = 1,

    /// <summary>A whole number.</summary>
    Whole = 2,

    /// <summary>Any number.</summary>
    Number = 3,
}

/// <summary>
/// One row of <see cref="Settings.Table"/>: a property of <see cref="Settings"/> that can be set from text.
/// </summary>
public abstract class Setting
{
    private protected Setting(string key, SettingType type)
    {
        Key = key;
        Type = type;
    }

    /// <summary>Its name in stored runs and in Python, such as swarm_size.</summary>
    public string Key { get; }

    /// <summary>What its value is.</summary>
    public SettingType Type { get; }

    /// <summary>What it does, as a sentence.</summary>
    public string Description { get; internal init; } = "";

    /// <summary>The values of a <see cref="SettingType.Name"/>; otherwise empty.</summary>
    public IReadOnlyList<string> Choices { get; internal init; } = [];

    /// <summary>
    /// Whether it only says when to stop. Such a setting changes no point, and may change during a run.
    /// </summary>
    public bool IsLimit { get; internal init; }

    /// <summary>The name of its property.</summary>
    internal string Property { get; init; } = "";

    /// <summary>Its value as text, or null if it is not set.</summary>
    public abstract string? Read(Settings settings);

    /// <summary>The settings with this one set from text. A value out of range is refused.</summary>
    public abstract Settings Apply(Settings settings, string text);

    /// <summary>The settings with this one checked, or filled in from the preset.</summary>
    internal abstract Settings Resolve(Settings settings);

    internal JsonNode? ToJson(Settings settings) =>
        Read(settings) switch
        {
            null => null,
            string name when Type == SettingType.Name => JsonValue.Create(name),
            string literal => JsonNode.Parse(literal),
        };

    /// <summary>Also takes 1e5.</summary>
    internal static T ParseWhole<T>(string label, string text)
        where T : IBinaryInteger<T>, IMinMaxValue<T>
    {
        if (!Int128.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out Int128 value))
        {
            throw Check.Error($"{label} must be a whole number, but is '{text}'");
        }

        var held = T.CreateSaturating(value);
        return Int128.CreateChecked(held) == value
            ? held
            : throw Check.Error($"{label} is {value}, but the limit is {held}");
    }

    internal static double ParseNumber(string label, string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            ? value
            : throw Check.Error($"{label} must be a number, but is '{text}'");
}
