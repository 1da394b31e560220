namespace HpcMopso;

/// <summary>Guides and flies a swarm as the settings say: line 19, then lines 5 to 9, of Algorithm 1.</summary>
internal sealed class Pilot(NativeHeap heap, Settings settings, SearchSpace space, int objectives, Findings findings, RandomStream random)
{
    private readonly IGuideRule _rule = IGuideRule.Create(heap, settings.Guide!.Value, settings.GuideExponent!.Value, settings.SwarmSize!.Value, objectives);
    private readonly Rows<int> _guides = new(heap);
    private readonly LabelFlight _labels = new(heap, space);
    private readonly BoundaryRule _boundary = settings.Boundary!.Value;
    private readonly int _guideThreshold = settings.GuideThreshold!.Value;
    private readonly Dynamics _dynamics = new(
        settings.Inertia!.Value, settings.C1!.Value, settings.C2!.Value, settings.Constriction!.Value, settings.TurbulenceProbability!.Value, settings.TurbulenceScale!.Value);

    /// <summary>The findings must not be empty. While nothing is feasible, the nearest miss guides everyone.</summary>
    public void Fly(ParticleStore swarm, Scores scores)
    {
        Repository archive = findings.Archive;
        bool guided = archive.Count >= _guideThreshold;
        _guides.Resize(swarm.Count);
        if (guided && archive.Count > 0)
        {
            _rule.Choose(archive, scores, _guides.All, random);
        }

        for (int n = 0; guided && n < swarm.Count; n++)
        {
            swarm.Guide.Write(n, archive.Count > 0 ? archive.Unit(_guides[n]) : findings.NearestMiss.Unit(0));
        }

        Dynamics dynamics = guided ? _dynamics : _dynamics with { C2 = 0 };
        _labels.Park(swarm, dynamics, random);
        Flight.Fly(swarm, dynamics, _boundary, random);
        _labels.Unpark(swarm);
    }
}
