using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Noise;
using HpcMopso.Problems;
using HpcMopso.Simd;
using HpcMopso.Swarms;
using HpcMopso.Swarms.Guides;

namespace HpcMopso.Searches;

/// <summary>The points whose results a search has not seen yet.</summary>
internal interface IPendingPoints
{
    /// <summary>Appends them, in order of id.</summary>
    void CopyTo(Rows<double> units);
}

/// <summary>What a search is given: the problem, and a view of the run that it can only read.</summary>
internal sealed record SearchContext
{
    public required NativeHeap Heap { get; init; }

    public required Problem Problem { get; init; }

    public required Settings Settings { get; init; }

    public required SearchSpace Space { get; init; }

    public required RandomStream Random { get; init; }

    public required ArchiveView Archive { get; init; }

    /// <summary>
    /// Infeasible points to lead while the archive is empty, the least-violating first. The run itself keeps only that
    /// one.
    /// </summary>
    public required IObservations LeastViolating { get; init; }

    /// <summary>
    /// Every result so far, if <see cref="SearchKind.KeepsHistory"/> asks for that; or in a noisy run, every design.
    /// </summary>
    public required IObservations History { get; init; }

    /// <summary>Null unless the run is noisy. The archive's members can then move or leave with any result.</summary>
    public Measurements? Measurements { get; init; }

    public required IPendingPoints Pending { get; init; }

    /// <summary>Works out the evidence that is not in <see cref="History"/>.</summary>
    public Func<Hint[]> Hints { get; init; } = () => [];

    public int SwarmSize => Settings.SwarmSize!.Value;

    public int Objectives => Problem.Objectives.Count;

    /// <summary>The paper's flight, as the settings shape it.</summary>
    public GuidedFlight NewFlight()
    {
        var dynamics = new Dynamics(
            Settings.Inertia!.Value,
            Settings.C1!.Value,
            Settings.C2!.Value,
            Settings.Constriction!.Value,
            Settings.TurbulenceProbability!.Value,
            Settings.TurbulenceScale!.Value
        );
        var guides = IGuideRule.Create(
            Heap,
            Settings.Guide!.Value,
            Settings.GuideExponent!.Value,
            SwarmSize,
            Objectives
        );
        var rules = new FlightRules(dynamics, Settings.Boundary!.Value, Settings.GuideThreshold!.Value, guides);
        return new GuidedFlight(Heap, Space, rules, Archive, LeastViolating);
    }
}
