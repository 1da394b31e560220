using System.Text;

namespace HpcMopso;

/// <summary>A search and its default settings.</summary>
public enum Preset
{
    /// <summary>The recommended search.</summary>
    Default = 0,

    /// <summary>The paper's algorithm, in the reading that gives its tables: no c2 = 0 phase, and turbulence of scale 10.</summary>
    Paper = 1,

    /// <summary>The paper's algorithm with its settings as printed.</summary>
    PaperLiteral = 2,
}

/// <summary>How to search. A setting left null takes the preset's value.</summary>
public sealed record Settings
{
    /// <summary>The search to use.</summary>
    public Preset Preset { get; init; }

    /// <summary>The same seed gives the same bits. If null, one is drawn and kept in <see cref="Optimizer.Settings"/>.</summary>
    public ulong? Seed { get; init; }

    /// <summary>The exact budget, failures included. Null means no limit. It changes no point that is evaluated.</summary>
    public long? Evaluations { get; init; }

    /// <summary>Stop after this many evaluations in a row that dominate no member, set no record in an objective and lower no violation.</summary>
    public long? StallEvaluations { get; init; }

    /// <summary>Apply each result as it arrives and always have points to hand out. The run then depends on the order of arrival.</summary>
    public bool Asynchronous { get; init; }

    /// <summary>The number of particles, which is the number of points in a generation.</summary>
    public int? SwarmSize { get; init; }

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
        Settings all = this with
        {
            Seed = Seed ?? (ulong)Random.Shared.NextInt64(1L << 40),
            SwarmSize = SwarmSize ?? (Preset == Preset.Default ? 20 : 100),
            Guide = Guide ?? GuideRule.Prob,
            GuideExponent = GuideExponent ?? 1,
            Boundary = Boundary ?? BoundaryRule.Shr,
            Inertia = Inertia ?? 0.5,
            C1 = C1 ?? 1,
            C2 = C2 ?? 1,
            Constriction = Constriction ?? 1,
            TurbulenceProbability = TurbulenceProbability ?? 0.01,
            TurbulenceScale = TurbulenceScale ?? (Preset == Preset.Paper ? 10 : 0.1),
            GuideThreshold = GuideThreshold ?? (Preset == Preset.PaperLiteral ? 100 : 0),
        };
        Check.Range("the preset", (int)Preset, 0, (int)Preset.PaperLiteral);
        Check.Range("the guide rule", (int)all.Guide, 0, (int)GuideRule.Sigma);
        Check.Range("the boundary rule", (int)all.Boundary, 0, (int)BoundaryRule.Exp);
        Check.Positive("the number of evaluations", Evaluations);
        Check.Positive("the stall limit", StallEvaluations);
        Check.Range("the swarm size", all.SwarmSize.Value, 1, Limits.SwarmSize);
        Check.Range("the guide exponent", all.GuideExponent.Value, 0, 32);
        Check.Range("the inertia", all.Inertia.Value, -1000, 1000);
        Check.Range("c1", all.C1.Value, 0, 1000);
        Check.Range("c2", all.C2.Value, 0, 1000);
        Check.Range("the constriction", all.Constriction.Value, 0, 1000);
        Check.Range("the turbulence probability", all.TurbulenceProbability.Value, 0, 1);
        Check.Range("the turbulence scale", all.TurbulenceScale.Value, 0, 1000);
        Check.Range("the guide threshold", all.GuideThreshold.Value, 0, int.MaxValue);
        return all;
    }

    /// <summary>The first setting that differs, or null.</summary>
    internal string? DifferenceFrom(Settings other) =>
        Members().Zip(other.Members(), (mine, theirs) => mine == theirs ? null : $"{mine}, not {theirs}").FirstOrDefault(text => text != null);

    private string[] Members()
    {
        var text = new StringBuilder();
        PrintMembers(text);
        return text.ToString().Split(", ");
    }
}
