using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Problems;
using HpcMopso.Simd;
using HpcMopso.Swarms.Guides;

namespace HpcMopso.Swarms;

/// <summary>All that shapes a flight.</summary>
/// <param name="Dynamics">The constants of equations 3 and 4.</param>
/// <param name="Boundary">How particles are kept in the cube.</param>
/// <param name="GuideThreshold">Global guides are ignored while the archive is smaller than this.</param>
/// <param name="Guides">How they are chosen.</param>
internal sealed record FlightRules(Dynamics Dynamics, BoundaryRule Boundary, int GuideThreshold, IGuideRule Guides);

/// <summary>Chooses a swarm's guides and flies it: line 19, then lines 5 to 9, of Algorithm 1.</summary>
internal sealed class GuidedFlight(
    NativeHeap heap,
    SearchSpace space,
    FlightRules rules,
    ArchiveView archive,
    IObservations leastViolating
)
{
    private readonly Rows<int> _guides = new(heap);
    private readonly LabelFlight _labels = new(heap, space);

    /// <summary>The slots of the members that last guided the particles, if any has.</summary>
    public ReadOnlySpan<int> Guides => _guides.All;

    /// <summary>Some evaluation must have succeeded.</summary>
    public void Fly(ParticleStore swarm, Scores scores, RandomStream random)
    {
        bool guided = archive.Count >= rules.GuideThreshold;
        if (guided)
        {
            ChooseGuides(swarm, scores, random);
        }

        Dynamics dynamics = guided ? rules.Dynamics : rules.Dynamics with { C2 = 0 };
        _labels.Park(swarm, dynamics, random);
        Flight.Fly(swarm, dynamics, rules.Boundary, random);
        _labels.Unpark(swarm);
    }

    /// <summary>While nothing is feasible, the least-violating point guides everyone.</summary>
    private void ChooseGuides(ParticleStore swarm, Scores scores, RandomStream random)
    {
        if (archive.Count == 0)
        {
            for (int n = 0; n < swarm.Count; n++)
            {
                swarm.Guide.Write(n, leastViolating[0].Unit);
            }

            return;
        }

        _guides.Resize(swarm.Count);
        rules.Guides.Choose(archive, scores, _guides.All, random);
        foreach (int guide in _guides.All)
        {
            archive.Prefetch(guide);
        }

        for (int n = 0; n < swarm.Count; n++)
        {
            swarm.Guide.Write(n, archive.Unit(_guides[n]));
        }
    }
}
