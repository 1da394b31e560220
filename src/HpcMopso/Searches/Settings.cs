using System.Text.Json.Nodes;
using HpcMopso.Problems;
using HpcMopso.Searches;

namespace HpcMopso;

/// <summary>A search and its default settings.</summary>
public enum Preset
{
    /// <summary>The recommended search.</summary>
    Default = 0,

    /// <summary>
    /// The paper's algorithm, in the reading that gives its tables: no c2 = 0 phase, and turbulence of scale 10.
    /// </summary>
    Paper = 1,

    /// <summary>The paper's algorithm with its settings as printed.</summary>
    PaperLiteral = 2,

    /// <summary>For costly functions: models of the outputs choose the points, at some milliseconds each.</summary>
    Surrogate = 3,
}

/// <summary>How to search. A setting left null takes the preset's value.</summary>
public sealed record Settings
{
    /// <summary>Every setting by key, for front ends and files that hold them as text.</summary>
    public static IReadOnlyList<Setting> Table => SettingsTable.Rows;

    /// <summary>The search to use.</summary>
    public Preset Preset { get; init; }

    /// <summary>
    /// The same seed gives the same bits. If null, one is drawn and kept in <see cref="Optimizer.Settings"/>.
    /// </summary>
    public ulong? Seed { get; init; }

    /// <summary>
    /// The exact budget, failures included. Null means no limit. It changes no point that is evaluated.
    /// </summary>
    public long? Evaluations { get; init; }

    /// <summary>
    /// Stop after this many evaluations in a row that dominate no member, set no record in an objective and lower no
    /// violation.
    /// </summary>
    public long? StallEvaluations { get; init; }

    /// <summary>
    /// Once there is a front, stop instead when the last <see cref="StallEvaluations"/> have added less than this share
    /// of its hypervolume.
    /// </summary>
    public double? StallGain { get; init; }

    /// <summary>
    /// Apply each result as it arrives and always have points to hand out. The run then depends on the order of
    /// arrival.
    /// </summary>
    public bool Asynchronous { get; init; }

    /// <summary>
    /// The function may answer differently each time. Part of the budget then goes to replicates, and the front is made
    /// of estimates with their errors. The paper's presets cannot do this.
    /// </summary>
    public bool Noisy { get; init; }

    /// <summary>
    /// The number of points in a generation. Under the paper's presets it is the number of particles too.
    /// </summary>
    public int? SwarmSize { get; init; }

    /// <summary>
    /// How many evaluations will run at once. It only serves to size the generations of a new
    /// <see cref="Preset.Surrogate"/> run whose <see cref="SwarmSize"/> is not set.
    /// </summary>
    public int? Workers { get; init; }

    /// <summary>Whether the size of a generation is left to the number of workers.</summary>
    internal bool IsSizedByWorkers => Preset == Preset.Surrogate && SwarmSize == null;

    /// <summary>Whether the points for a seed must never change.</summary>
    internal bool FollowsThePaper => Preset is Preset.Paper or Preset.PaperLiteral;

    /// <summary>Whether any setting of the paper's flight differs from the preset's. They must be resolved.</summary>
    internal bool ShapesTheFlight
    {
        get
        {
            var usual = new Settings
            {
                Preset = Preset,
                Seed = Seed,
                Asynchronous = Asynchronous,
                Noisy = Noisy,
                SwarmSize = SwarmSize,
            };
            return DifferenceFrom(usual.Resolve()) != null;
        }
    }

    /// <summary>How flying particles get their guides.</summary>
    public GuideRule? Guide { get; init; }

    /// <summary>The exponent q of <see cref="GuideRule.Prob"/>.</summary>
    public double? GuideExponent { get; init; }

    /// <summary>How flying particles are kept within the bounds.</summary>
    public BoundaryRule? Boundary { get; init; }

    /// <summary>The weight w of the old velocity.</summary>
    public double? Inertia { get; init; }

    /// <summary>The pull of the personal best.</summary>
    public double? C1 { get; init; }

    /// <summary>The pull of the global guide.</summary>
    public double? C2 { get; init; }

    /// <summary>The factor χ between velocity and step.</summary>
    public double? Constriction { get; init; }

    /// <summary>The chance that one coordinate of one flight is perturbed.</summary>
    public double? TurbulenceProbability { get; init; }

    /// <summary>The scale of the Laplace perturbation, as a multiple of the variable's range.</summary>
    public double? TurbulenceScale { get; init; }

    /// <summary>Global guides are ignored (c2 = 0) while the archive has fewer members than this.</summary>
    public int? GuideThreshold { get; init; }

    /// <summary>These settings, checked, with the preset's values and a seed filled in.</summary>
    public Settings Resolve()
    {
        if (Noisy && FollowsThePaper)
        {
            throw Check.Error($"the paper's algorithm cannot be noisy; use the preset 'default' or 'surrogate'");
        }

        if (StallGain != null && StallEvaluations == null)
        {
            throw Check.Error($"a stall gain needs a stall limit: set stall_evals to the evaluations that it is over");
        }

        Settings sized = IsSizedByWorkers ? this with { SwarmSize = Workers } : this;
        return Table.Aggregate(sized, (settings, setting) => setting.Resolve(settings));
    }

    /// <summary>These settings, with the one under a key of <see cref="Table"/> set from text.</summary>
    public Settings With(string key, string text)
    {
        Setting setting = Table.FirstOrDefault(row => row.Key == key)
            ?? throw Check.Error($"there is no setting '{key}'");
        return setting.Apply(this, text);
    }

    /// <summary>Every setting under its key; null where it is not set.</summary>
    public JsonObject ToJson() => new(Table.Select(setting => KeyValuePair.Create(setting.Key, setting.ToJson(this))));

    /// <summary>The first setting that differs and is no limit, or null.</summary>
    internal string? DifferenceFrom(Settings other)
    {
        Setting? differing = Table.FirstOrDefault(setting =>
            !setting.IsLimit && setting.Read(this) != setting.Read(other)
        );
        return differing == null
            ? null
            : $"{differing.Property} = {differing.Read(this)}, not {differing.Property} = {differing.Read(other)}";
    }
}
