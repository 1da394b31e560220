using System.CommandLine;

namespace HpcMopso.Cli;

/// <summary>The flags that decide which points are evaluated. A run keeps them for life.</summary>
internal sealed class SearchFlags(Command command)
{
    private readonly Func<ParseResult, Preset?> _preset = command.EnumFlag<Preset>("--preset", "The search. The flags below override its settings.");
    private readonly Option<ulong?> _seed = command.Flag<ulong?>("--seed", "The same seed gives the same run. By default one is drawn and recorded.", "N");
    private readonly Option<bool> _async = command.Flag<bool>("--async", "Keep every worker busy. The front then depends on timing.");
    private readonly Option<int?> _swarmSize = command.Flag<int?>("--swarm-size", "Particles.", "N");
    private readonly Func<ParseResult, GuideRule?> _guide = command.EnumFlag<GuideRule>("--guide", "How flying particles get their guides.");
    private readonly Option<double?> _exponent = command.Flag<double?>("--guide-exponent", "PROB's exponent q.", "Q");
    private readonly Option<int?> _threshold = command.Flag<int?>("--guide-threshold", "Ignore global guides while the archive is smaller than this.", "N");
    private readonly Func<ParseResult, BoundaryRule?> _boundary = command.EnumFlag<BoundaryRule>("--boundary", "How flying particles are kept within bounds.");
    private readonly Option<double?> _inertia = command.Flag<double?>("--inertia", "The weight of the old velocity.", "W");
    private readonly Option<double?> _c1 = command.Flag<double?>("--c1", "The pull of the personal best.", "C");
    private readonly Option<double?> _c2 = command.Flag<double?>("--c2", "The pull of the global guide.", "C");
    private readonly Option<double?> _constriction = command.Flag<double?>("--constriction", "The factor between velocity and step.", "CHI");
    private readonly Option<double?> _probability = command.Flag<double?>("--turbulence-probability", "The chance that a coordinate is perturbed.", "P");
    private readonly Option<double?> _scale = command.Flag<double?>("--turbulence-scale", "The perturbation's scale, in ranges of the variable.", "B");

    public Settings Read(ParseResult parsed) => new()
    {
        Preset = _preset(parsed) ?? Preset.Default,
        Seed = parsed.GetValue(_seed),
        Asynchronous = parsed.GetValue(_async),
        SwarmSize = parsed.GetValue(_swarmSize),
        Guide = _guide(parsed),
        GuideExponent = parsed.GetValue(_exponent),
        GuideThreshold = parsed.GetValue(_threshold),
        Boundary = _boundary(parsed),
        Inertia = parsed.GetValue(_inertia),
        C1 = parsed.GetValue(_c1),
        C2 = parsed.GetValue(_c2),
        Constriction = parsed.GetValue(_constriction),
        TurbulenceProbability = parsed.GetValue(_probability),
        TurbulenceScale = parsed.GetValue(_scale),
    };
}
