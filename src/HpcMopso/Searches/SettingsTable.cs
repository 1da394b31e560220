using System.Globalization;
using System.Numerics;
using HpcMopso.Problems;

namespace HpcMopso.Searches;

/// <summary>
/// Every setting, once: its key, range and value in each preset. Storage and the front ends work from this.
/// </summary>
internal static class SettingsTable
{
    private const double Strongest = 1000;

    /// <summary>The preset comes first, since the others' defaults depend on it.</summary>
    public static IReadOnlyList<Setting> Rows { get; } =
    [
        Name<Preset>(
            new("preset", nameof(Settings.Preset), "the preset", "The search. The other settings override its own."),
            new(s => s.Preset, (s, value) => s with { Preset = value }, _ => Preset.Default)
        ),
        Whole(
            new(
                "seed",
                nameof(Settings.Seed),
                "the seed",
                "The same seed gives the same run. By default one is drawn and recorded."
            ),
            new(s => s.Seed, (s, value) => s with { Seed = value }, _ => (ulong)Random.Shared.NextInt64(1L << 40)),
            ulong.MinValue,
            ulong.MaxValue
        ),
        Whole(
            new(
                "evals",
                nameof(Settings.Evaluations),
                "the number of evaluations",
                "The exact total of evaluations.",
                IsLimit: true
            ),
            new(s => s.Evaluations, (s, value) => s with { Evaluations = value }, _ => null),
            1,
            long.MaxValue
        ),
        Whole(
            new(
                "stall_evals",
                nameof(Settings.StallEvaluations),
                "the stall limit",
                "Stop when the front has not advanced for this many evaluations.",
                IsLimit: true
            ),
            new(s => s.StallEvaluations, (s, value) => s with { StallEvaluations = value }, _ => null),
            1,
            long.MaxValue
        ),
        Flag(
            new(
                "asynchronous",
                nameof(Settings.Asynchronous),
                "asynchronous",
                "Keep every worker busy. The front then depends on timing."
            ),
            new(s => s.Asynchronous, (s, value) => s with { Asynchronous = value }, _ => false)
        ),
        Whole(
            new("swarm_size", nameof(Settings.SwarmSize), "the swarm size", "Points in a generation."),
            new(
                s => s.SwarmSize,
                (s, value) => s with { SwarmSize = value },
                p =>
                    p switch
                    {
                        Preset.Default => 20,
                        Preset.Surrogate => 1,
                        _ => 100,
                    }
            ),
            1,
            Limits.SwarmSize
        ),
        Name<GuideRule>(
            new("guide", nameof(Settings.Guide), "the guide rule", "How flying particles get their guides."),
            new(s => s.Guide, (s, value) => s with { Guide = value }, _ => GuideRule.Prob)
        ),
        Number(
            new("guide_exponent", nameof(Settings.GuideExponent), "the guide exponent", "PROB's exponent q."),
            new(s => s.GuideExponent, (s, value) => s with { GuideExponent = value }, _ => 1),
            0,
            32
        ),
        Whole(
            new(
                "guide_threshold",
                nameof(Settings.GuideThreshold),
                "the guide threshold",
                "Ignore global guides while the archive is smaller than this."
            ),
            new(
                s => s.GuideThreshold,
                (s, value) => s with { GuideThreshold = value },
                p => p == Preset.PaperLiteral ? 100 : 0
            ),
            0,
            int.MaxValue
        ),
        Name<BoundaryRule>(
            new(
                "boundary",
                nameof(Settings.Boundary),
                "the boundary rule",
                "How flying particles are kept within bounds."
            ),
            new(s => s.Boundary, (s, value) => s with { Boundary = value }, _ => BoundaryRule.Shr)
        ),
        Number(
            new("inertia", nameof(Settings.Inertia), "the inertia", "The weight of the old velocity."),
            new(s => s.Inertia, (s, value) => s with { Inertia = value }, _ => 0.5),
            -Strongest,
            Strongest
        ),
        Number(
            new("c1", nameof(Settings.C1), "c1", "The pull of the personal best."),
            new(s => s.C1, (s, value) => s with { C1 = value }, _ => 1),
            0,
            Strongest
        ),
        Number(
            new("c2", nameof(Settings.C2), "c2", "The pull of the global guide."),
            new(s => s.C2, (s, value) => s with { C2 = value }, _ => 1),
            0,
            Strongest
        ),
        Number(
            new(
                "constriction",
                nameof(Settings.Constriction),
                "the constriction",
                "The factor between velocity and step."
            ),
            new(s => s.Constriction, (s, value) => s with { Constriction = value }, _ => 1),
            0,
            Strongest
        ),
        Number(
            new(
                "turbulence_probability",
                nameof(Settings.TurbulenceProbability),
                "the turbulence probability",
                "The chance that a coordinate is perturbed."
            ),
            new(s => s.TurbulenceProbability, (s, value) => s with { TurbulenceProbability = value }, _ => 0.01),
            0,
            1
        ),
        Number(
            new(
                "turbulence_scale",
                nameof(Settings.TurbulenceScale),
                "the turbulence scale",
                "The perturbation's scale, in ranges of the variable."
            ),
            new(
                s => s.TurbulenceScale,
                (s, value) => s with { TurbulenceScale = value },
                p => p == Preset.Paper ? 10 : 0.1
            ),
            0,
            Strongest
        ),
        Flag(
            new(
                "noisy",
                nameof(Settings.Noisy),
                "noisy",
                "Results vary from one evaluation to the next: replicate, and report estimates with errors."
            ),
            new(s => s.Noisy, (s, value) => s with { Noisy = value }, _ => false)
        ),
        Number(
            new(
                "stall_gain",
                nameof(Settings.StallGain),
                "the stall gain",
                "With the stall limit: stop when that many evaluations have added under this share of the hypervolume.",
                IsLimit: true
            ),
            new(s => s.StallGain, (s, value) => s with { StallGain = value }, _ => null),
            1e-12,
            1
        ),
    ];

    private static Row<T> Name<T>(Words words, Access<T> access)
        where T : struct, Enum =>
        new(words, SettingType.Name, access)
        {
            Choices = EnumNames.All<T>(),
            Parse = text => EnumNames.Parse<T>(words.Label, text),
            Format = EnumNames.Of,
            Validate = value =>
                Check.Range(
                    words.Label,
                    Convert.ToInt32(value, CultureInfo.InvariantCulture),
                    0,
                    Enum.GetValues<T>().Length - 1
                ),
        };

    private static Row<bool> Flag(Words words, Access<bool> access) =>
        new(words, SettingType.Flag, access)
        {
            Parse = text =>
                bool.TryParse(text, out bool flag)
                    ? flag
                    : throw Check.Error($"{words.Label} must be true or false, but is '{text}'"),
            Format = flag => flag ? "true" : "false",
            Validate = _ => { },
        };

    private static Row<T> Whole<T>(Words words, Access<T> access, T least, T most)
        where T : struct, IBinaryInteger<T>, IMinMaxValue<T> =>
        new(words, SettingType.Whole, access)
        {
            Parse = text => Setting.ParseWhole<T>(words.Label, text),
            Format = value => value.ToString(null, CultureInfo.InvariantCulture),
            Validate = value => Check.Whole(words.Label, value, least, most),
        };

    private static Row<double> Number(Words words, Access<double> access, double least, double most) =>
        new(words, SettingType.Number, access)
        {
            Parse = text => Setting.ParseNumber(words.Label, text),
            Format = value => value.ToString("R", CultureInfo.InvariantCulture),
            Validate = value => Check.Range(words.Label, value, least, most),
        };

    /// <summary>What a setting is called: in files, in C#, in errors and in help.</summary>
    private sealed record Words(string Key, string Property, string Label, string Description, bool IsLimit = false);

    private sealed record Access<T>(Func<Settings, T?> Get, Func<Settings, T, Settings> Set, Func<Preset, T?> Default)
        where T : struct;

    private sealed class Row<T> : Setting
        where T : struct
    {
        private readonly Access<T> _access;

        public Row(Words words, SettingType type, Access<T> access)
            : base(words.Key, type)
        {
            _access = access;
            Property = words.Property;
            Description = words.Description;
            IsLimit = words.IsLimit;
        }

        public required Func<string, T> Parse { get; init; }

        public required Func<T, string> Format { get; init; }

        public required Action<T> Validate { get; init; }

        public override string? Read(Settings settings) => _access.Get(settings) is { } value ? Format(value) : null;

        public override Settings Apply(Settings settings, string text) => Checked(settings, Parse(text));

        internal override Settings Resolve(Settings settings)
        {
            T? value = _access.Get(settings) ?? _access.Default(settings.Preset);
            return value == null ? settings : Checked(settings, value.Value);
        }

        private Settings Checked(Settings settings, T value)
        {
            Validate(value);
            return _access.Set(settings, value);
        }
    }
}
