using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace HpcMopso;

/// <summary>
/// Ask and tell. A generation is planned whole and handed out as the budget allows, so the budget changes no point.
/// Synchronously, results wait until their generation is complete and are then applied in id order. Asynchronously each
/// is applied on arrival, and a new generation is planned whenever the last has been handed out.
/// </summary>
internal sealed class Engine
{
    /// <summary>A run whose first evaluations all fail stops after this many, at the end of a generation.</summary>
    private const int FailuresToGiveUp = 100;
    private readonly NativeHeap _heap;
    private readonly Constraint[] _constraints;
    private readonly int _variables;

    // In id order. Only the last can have rows that were never handed out.
    private readonly List<Generation> _live = [];
    private readonly Stack<Generation> _spare = [];
    private Generation? _lastFound;
    private long _released;

    public Engine(NativeHeap heap, Problem problem, Settings settings, IEnumerable<StartPoint> starts)
    {
        (_heap, Problem, Settings, _variables) = (heap, problem, settings, problem.Variables.Count);
        Check.Range("the swarm size times the number of variables and outputs", (double)settings.SwarmSize!.Value * problem.Names.Count, 1, Limits.SwarmValues);
        _constraints = [.. problem.Constraints];
        Senses = new Senses(problem.Objectives.Count, [.. problem.Objectives.Select(o => o.Maximize)]);
        var space = new SearchSpace(problem.Variables);
        Findings = new Findings(heap, space.Axes, Senses.Count, _constraints.Length);
        Planner = new Planner(heap, problem, settings, space, new WarmStart(starts, problem, space), Findings);
    }

    public Problem Problem { get; }

    public Settings Settings { get; set; }

    public Senses Senses { get; }

    public Findings Findings { get; }

    public Planner Planner { get; }

    public IReadOnlyList<Generation> Live => _live;

    /// <summary>The ids below this have been handed out.</summary>
    public long Issued { get; private set; }

    public long Evaluations { get; private set; }

    public long Failures { get; private set; }

    public string? FirstFailure { get; private set; }

    public long Outstanding => Issued - Evaluations - _released;

    /// <summary>Bounds the memory of points that wait for results. It is never less than a generation.</summary>
    public long MostOutstanding => Math.Max(Settings.SwarmSize!.Value, Math.Min(Limits.Outstanding, Limits.SwarmValues / Problem.Names.Count));

    public StopReason StopReason =>
        Failures == Evaluations && Findings.IsEmpty && (Findings.Applied >= FailuresToGiveUp || Evaluations >= Settings.Evaluations) ? StopReason.AllFailed
        : _live.Count == 0 && Planner.Exhausted ? StopReason.Exhausted
        : Evaluations >= Settings.Evaluations ? StopReason.Evaluations
        : Findings.SinceAdvance >= Settings.StallEvaluations ? StopReason.Stalled
        : StopReason.Running;

    /// <summary>Applies the start points whose results are known. A new run begins with this.</summary>
    public void ApplyKnownResults()
    {
        while (Planner.NextId < 0)
        {
            Generation generation = Plan();
            for (int row = 0; row < generation.Count; row++)
            {
                StartPoint start = Planner.Starts[generation.FirstId + row];
                Store(generation, row, start.F, start.G);
                Advance(generation, row);
            }
        }
    }

    public int Ask(Span<long> ids, Span<double> x)
    {
        long left = Math.Min((Settings.Evaluations ?? long.MaxValue) - Evaluations, MostOutstanding);
        int room = StopReason != StopReason.Running ? 0 : (int)Math.Clamp(left - Outstanding, 0, ids.Length);
        int count = 0;
        for (int i = 0; _released > 0 && i < _live.Count; i++)
        {
            for (int row = 0; row < _live[i].Count && count < room; row++)
            {
                if (_live[i].States[row] == TrialState.Released)
                {
                    _released--;
                    HandOut(_live[i], row, ids, x, count++);
                }
            }
        }

        while (count < room && HasFreshPoint())
        {
            Generation generation = _live[^1];
            for (; count < room && Issued < Planner.NextId; Issued++)
            {
                HandOut(generation, (int)(Issued - generation.FirstId), ids, x, count++);
            }
        }

        return count;
    }

    /// <summary>Plans and releases points up to an id, whatever the limits, as a journal says that an earlier process did.</summary>
    public bool IssueUpTo(long end)
    {
        for (; Issued < end && HasFreshPoint(); Issued++, _released++)
        {
            _live[^1].States[(int)(Issued - _live[^1].FirstId)] = TrialState.Released;
        }

        return Issued >= end;
    }

    /// <summary>The generation in which a point waits for its result.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Generation Awaiting(long id) => _lastFound is { } generation && generation.Awaits(id) ? generation : _lastFound = Search(id);

    /// <summary>A quick test for the usual batch: consecutive ids of one generation, all outstanding.</summary>
    public bool AwaitsInOrder(ReadOnlySpan<long> ids)
    {
        long gaps = 0;
        for (int i = 0; i < ids.Length; i++)
        {
            gaps |= (ids[i] - ids[0]) ^ i;
        }

        return !ids.IsEmpty && gaps == 0 && Awaiting(ids[0]) is var generation && ids[^1] < generation.FirstId + generation.Count
            && !MemoryMarshal.AsBytes(generation.States.All).Slice((int)(ids[0] - generation.FirstId), ids.Length).ContainsAnyExcept((byte)TrialState.Outstanding);
    }

    public void PointOf(long id, Span<double> x)
    {
        Generation generation = Awaiting(id);
        Planner.Decode(id, generation.Unit((int)(id - generation.FirstId)), x);
    }

    /// <summary>Takes results whose sizes have been checked. NaN in one makes it a failure.</summary>
    public void Tell(in Reports reports)
    {
        (int m, int j, bool eager) = (Senses.Count, _constraints.Length, Settings.Asynchronous);
        ReadOnlySpan<long> ids = reports.Ids;
        ReadOnlySpan<double> f = reports.F, g = reports.G;
        for (int i = 0; i < ids.Length; i++, f = f[m..], g = g[j..])
        {
            Generation generation = Awaiting(ids[i]);
            int row = (int)(ids[i] - generation.FirstId);
            _released -= generation.States[row] == TrialState.Released ? 1 : 0;
            Evaluations++;
            if (Store(generation, row, f[..m], g[..j]) == Score.FailedViolation)
            {
                NoteFailure(ids[i], f[..m], g[..j], reports.Cause(i));
            }

            if (eager || generation.Untold == 0)
            {
                Advance(generation, row);
            }
        }
    }

    public string FailureCause(ReadOnlySpan<double> f, ReadOnlySpan<double> g, string? given) =>
        !string.IsNullOrEmpty(given) ? given : $"'{Problem.Names[_variables + Array.FindIndex<double>([.. f, .. g], double.IsNaN)]}' is NaN";

    public IEnumerable<long> OutstandingIds() =>
        _live.SelectMany(g => Enumerable.Range(0, g.Count).Where(row => g.States[row] == TrialState.Outstanding).Select(row => g.FirstId + row));

    public void Release(long id)
    {
        Generation generation = Awaiting(id);
        ref TrialState state = ref generation.States[(int)(id - generation.FirstId)];
        _released += state == TrialState.Outstanding ? 1 : 0;
        state = TrialState.Released;
    }

    /// <summary>Points that were outstanding when the state was saved come back released.</summary>
    public void Persist(StateCodec state)
    {
        (Issued, Evaluations, Failures) = (state.Value(Issued), state.Value(Evaluations), state.Value(Failures));
        FirstFailure = state.Text(FirstFailure) is { Length: > 0 } cause ? cause : null;
        Findings.Persist(state);
        Planner.Persist(state);
        int count = state.Length(_live.Count, (long)Settings.SwarmSize!.Value * (Planner.Space.Axes + Senses.Count + _constraints.Length) * sizeof(double));
        for (int i = 0; i < count; i++)
        {
            if (state.Reading)
            {
                _live.Add(NewGeneration());
            }

            _live[i].Persist(state);
        }

        if (state.Reading)
        {
            ReleaseRestored();
        }
    }

    private Generation Search(long id)
    {
        int low = 0;
        for (int high = _live.Count - 1; low < high;)
        {
            int middle = (low + high + 1) / 2;
            (low, high) = _live[middle].FirstId <= id ? (middle, high) : (low, middle - 1);
        }

        return low < _live.Count && _live[low].Awaits(id) ? _live[low]
            : throw (id >= 0 && id < Issued ? Check.Error($"the result of id {id} was already told") : Check.Error($"id {id} was never handed out"));
    }

    private void NoteFailure(long id, ReadOnlySpan<double> f, ReadOnlySpan<double> g, string? cause)
    {
        Failures++;
        FirstFailure ??= $"evaluation {id}: {FailureCause(f, g, cause)}";
    }

    private void ReleaseRestored()
    {
        long end = 0, planned = 0;
        foreach (Generation generation in _live)
        {
            StateCodec.Require(generation.FirstId >= end && generation.Untold > 0, "the order of generations");
            end = generation.FirstId + generation.Count;
            for (int row = 0; row < generation.Count; row++)
            {
                ref TrialState state = ref generation.States[row];
                StateCodec.Require((state == TrialState.Planned) == (generation.FirstId + row >= Issued), "a point's state");
                state = state == TrialState.Outstanding ? TrialState.Released : state;
                _released += state == TrialState.Released ? 1 : 0;
                planned += state == TrialState.Planned ? 1 : 0;
            }
        }

        StateCodec.Require(end <= Planner.NextId && Issued + planned == Planner.NextId && Outstanding == 0, "the count of evaluations");
    }

    private bool HasFreshPoint()
    {
        if (Issued == Planner.NextId && !Planner.Exhausted && (Settings.Asynchronous || _live.Count == 0))
        {
            Plan();
        }

        return Issued < Planner.NextId;
    }

    private Generation NewGeneration() => new(_heap, Settings.SwarmSize!.Value, Planner.Space.Axes, Senses.Count, _constraints.Length);

    private Generation Plan()
    {
        Findings.MarkMilestone();
        Generation generation = _spare.Count > 0 ? _spare.Pop() : NewGeneration();
        Planner.Plan(generation);
        _live.Add(generation);
        return generation;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void HandOut(Generation generation, int row, Span<long> ids, Span<double> x, int index)
    {
        generation.States[row] = TrialState.Outstanding;
        ids[index] = generation.FirstId + row;
        Planner.Decode(generation.FirstId + row, generation.Unit(row), x.Slice(index * _variables, _variables));
    }

    /// <summary>Returns the total violation.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Store(Generation generation, int row, ReadOnlySpan<double> f, ReadOnlySpan<double> g)
    {
        double violation = Senses.Flip(f, generation.Objectives(row)) ? 0 : Score.FailedViolation;
        if (!g.IsEmpty)
        {
            g.CopyTo(generation.Constraints(row));
            violation += Violation(g);
        }

        generation.States[row] = TrialState.Told;
        generation.Untold--;
        return generation.Violations[row] = violation;
    }

    private double Violation(ReadOnlySpan<double> g)
    {
        double sum = 0;
        for (int j = 0; j < g.Length; j++)
        {
            sum += _constraints[j].Violation(g[j]);
        }

        return Values.AnyNaN(g) ? Score.FailedViolation : Math.Min(sum, double.MaxValue);
    }

    private void Advance(Generation generation, int told)
    {
        (int first, int end) = Settings.Asynchronous ? (told, told + 1) : (0, generation.Untold == 0 ? generation.Count : 0);
        for (int row = first; row < end; row++)
        {
            Admission admission = Findings.Apply(generation, row);
            generation.States[row] = TrialState.Applied;
            Planner.Search.Learn(generation, row, admission);
        }

        if (generation.Untold == 0)
        {
            _live.Remove(generation);
            _spare.Push(generation);
        }
    }
}
