using System.Runtime.CompilerServices;

namespace HpcMopso;

/// <summary>Fills generations: start points first, then the search's proposals, and never a discrete point twice.</summary>
internal sealed class Planner
{
    private readonly int _size;
    private readonly RandomStream _random;
    private readonly SeenPoints? _seen;
    private readonly Findings _findings;

    public Planner(NativeHeap heap, Problem problem, Settings settings, SearchSpace space, WarmStart starts, Findings findings)
    {
        (_size, Space, Starts, _findings) = (settings.SwarmSize!.Value, space, starts, findings);
        _random = new RandomStream(settings.Seed!.Value);
        Search = settings.Preset == Preset.Default
            ? new DefaultSearch(heap, settings, space, problem, findings, _random)
            : new PaperSearch(heap, settings, space, problem.Objectives.Count, findings, _random);
        _seen = space.DiscreteAxes.Length > 0 || space.Axes == 0 ? new SeenPoints(heap, space) : null;
        NextId = starts.FirstId;
        for (long id = starts.FirstId; id < starts.EndId; id++)
        {
            _seen?.Add(starts.Unit(id));
        }
    }

    public ISearch Search { get; }

    public SearchSpace Space { get; }

    public WarmStart Starts { get; }

    public long NextId { get; private set; }

    /// <summary>Whether every point of a discrete space has been planned.</summary>
    public bool Exhausted => _seen is { Exhausted: true } && NextId >= Starts.EndId;

    /// <summary>Must not be called once <see cref="Exhausted"/>. Points with known results never share a generation with others.</summary>
    public void Plan(Generation generation)
    {
        generation.Reset(NextId, NextId < 0 ? (int)Math.Min(_size, -NextId) : _size);
        int given = (int)Math.Clamp(Starts.EndId - NextId, 0, generation.Count);
        for (int row = 0; row < given; row++)
        {
            Starts.Unit(NextId + row).CopyTo(generation.Unit(row));
        }

        if (given > 0 || NextId == 0 || _findings.IsEmpty)
        {
            Search.Start(generation, given);
        }
        else
        {
            Search.Propose(generation);
        }

        for (int row = given; _seen != null && row < generation.Count; row++)
        {
            if (!_seen.Claim(generation.Unit(row), _random))
            {
                generation.Reset(NextId, row);
            }
        }

        NextId += generation.Count;
    }

    /// <summary>The point as the user sees it. A start point is passed on exactly as it was given.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Decode(long id, ReadOnlySpan<double> unit, Span<double> x)
    {
        if (id < Starts.EndId)
        {
            Starts[id].X.CopyTo(x);
        }
        else
        {
            Space.Decode(unit, x);
        }
    }

    public void Persist(StateCodec state)
    {
        NextId = state.Value(NextId);
        StateCodec.Require(NextId >= 0, "the next id");
        foreach (int slot in _findings.Archive.Members)
        {
            StateCodec.Require(_findings.Archive.Id(slot) >= Starts.FirstId, "a member's id");
        }

        StateCodec.Require(_findings.NearestMiss.FirstId >= Starts.FirstId, "the nearest miss");
        _random.Persist(state);
        _seen?.Persist(state);
        Search.Persist(state);
    }
}
