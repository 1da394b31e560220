using System.Runtime.CompilerServices;
using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Problems;
using HpcMopso.Searches;
using HpcMopso.Simd;

namespace HpcMopso.Engine;

/// <summary>
/// One run, for one thread at a time. A generation is planned whole and handed out as the budget allows, so the budget
/// changes no point. Synchronously, results wait until their generation is complete and are then applied in id order.
/// Asynchronously each is applied on arrival, and a new generation is planned whenever the last has been handed out.
/// Without a search it can still take results and show its front.
/// </summary>
internal sealed class RunState
{
    public const long MostIds = 1L << 60;

    /// <summary>A run whose first evaluations all fail stops after this many, at the end of a generation.</summary>
    private const int FailuresToGiveUp = 100;

    public RunState(NativeHeap heap, RunDefinition definition)
    {
        Heap = heap;
        Problem = definition.Problem;
        Settings = definition.Settings;
        double swarmValues = (double)SwarmSize * Problem.Names.Count;
        Check.Range("the swarm size times the number of variables and outputs", swarmValues, 1, Limits.SwarmValues);

        int objectives = Problem.Objectives.Count;
        int constraints = Problem.Constraints.Count;
        Space = new SearchSpace(Problem);
        Starts = new WarmStart(definition.Starts, Problem, Space);
        Scorer = new Scorer(Problem);
        Decoder = new PointDecoder(Space, Starts, Problem.Variables.Count);
        Extras = new ExtraOutputs(Problem, Starts);
        Planner = new Planner(heap, SwarmSize, Problem, Space, Starts);
        Pending = new PendingPoints(heap, SwarmSize, Space.Axes, objectives, constraints, Problem.HasPrecheck);
        Best = new BestPoints(heap, Space.Axes, objectives, constraints);
        History = new ObservationTable(heap, Space.Axes, objectives, constraints);
    }

    public NativeHeap Heap { get; }

    /// <summary>It may be replaced by an equal one, which brings the precheck that a file cannot hold.</summary>
    public Problem Problem { get; set; }

    public Settings Settings { get; set; }

    public RunDefinition Definition => new(Problem, Settings, Starts.Points);

    public SearchSpace Space { get; }

    public WarmStart Starts { get; }

    public Scorer Scorer { get; }

    public PointDecoder Decoder { get; }

    public Planner Planner { get; }

    public PendingPoints Pending { get; }

    public Screening Screening { get; } = new();

    /// <summary>The pending generations, and then the one that awaits the precheck.</summary>
    public IEnumerable<Generation> Generations =>
        Screening.Waiting == null ? Pending.Generations : Pending.Generations.Append(Screening.Waiting);

    public BestPoints Best { get; }

    public ExtraOutputs Extras { get; }

    /// <inheritdoc cref="SearchContext.History"/>
    public ObservationTable History { get; }

    public ActiveSearch? Active { get; private set; }

    /// <summary>Whether its search is not the one that it was stored with.</summary>
    public bool WasTakenOver { get; set; }

    /// <inheritdoc cref="Optimizer.Notices"/>
    public List<string> Notices { get; } = [];

    public long Evaluations { get; private set; }

    public long Failures { get; private set; }

    public string? FirstFailure { get; private set; }

    public int SwarmSize => Settings.SwarmSize!.Value;

    /// <summary>Ids whose points were lost with a part of a journal. They are never used again.</summary>
    public long LostIds => Pending.Issued - Evaluations - Pending.Outstanding - Pending.Released;

    /// <summary>Bounds the memory of points that wait for results. It is never less than a generation.</summary>
    public long MostOutstanding =>
        Math.Max(SwarmSize, Math.Min(Limits.Outstanding, Limits.SwarmValues / Problem.Names.Count));

    public StopReason StopReason
    {
        get
        {
            bool spent = Evaluations >= Settings.Evaluations;
            bool noSuccess = Failures == Evaluations && Best.Archive.Count == 0 && !Best.HasInfeasible;
            if (noSuccess && (spent || Best.Applied >= FailuresToGiveUp))
            {
                return StopReason.AllFailed;
            }

            bool idle = Pending.IsEmpty && !Screening.RoundIsOpen;
            if (idle && Planner.Exhausted)
            {
                return Evaluations == 0 && Screening.Rejected > 0 ? StopReason.AllRejected : StopReason.Exhausted;
            }

            if (idle && Screening.RejectedInARow >= Screening.RejectionsToGiveUp)
            {
                return StopReason.AllRejected;
            }

            if (spent)
            {
                return StopReason.Evaluations;
            }

            return Best.SinceAdvance >= Settings.StallEvaluations ? StopReason.Stalled : StopReason.Running;
        }
    }

    /// <summary>How many more points the limits allow to be outstanding.</summary>
    public long Room
    {
        get
        {
            long left = Math.Min((Settings.Evaluations ?? long.MaxValue) - Evaluations, MostOutstanding);
            return StopReason == StopReason.Running ? Math.Max(0, left - Pending.Outstanding) : 0;
        }
    }

    /// <summary>Whether the next point has to come from a new generation, and can.</summary>
    public bool CanPlan
    {
        get
        {
            bool due = Screening.RoundIsOpen || (!Pending.HasFresh && (Settings.Asynchronous || Pending.IsEmpty));
            return due && Screening.Waiting == null && !Planner.Exhausted;
        }
    }

    /// <summary>Gives the run a search that knows nothing of it yet.</summary>
    public ActiveSearch Attach(SearchKind kind, ulong seed)
    {
        var context = new SearchContext
        {
            Heap = Heap,
            Problem = Problem,
            Settings = Settings,
            Space = Space,
            Random = new RandomStream(seed),
            Archive = Best.Archive,
            LeastViolating = Best.LeastViolating,
            History = History,
            Pending = Pending,
        };
        bool filtered = kind.NeverRepeats && Space.Discrete.Length < Space.Domains.Count;
        RepeatFilter? repeats = filtered ? new RepeatFilter(Heap, Space, Decoder.Width) : null;
        Active = new ActiveSearch(kind, kind.Create(context), context.Random, repeats);
        return Active;
    }

    public void Detach()
    {
        Active = null;
        foreach (Generation generation in Generations)
        {
            generation.IsAdopted = true;
        }
    }

    /// <summary>Begins a new run: applies the start points whose results are known.</summary>
    public void Begin(SearchKind kind)
    {
        RepeatFilter? repeats = Attach(kind, Settings.Seed!.Value).Repeats;
        foreach (StartPoint start in Starts.Points)
        {
            repeats?.Add(start.X);
        }

        while (Planner.NextId < 0)
        {
            Generation generation = Plan();
            for (int row = 0; row < generation.Count; row++)
            {
                StartPoint known = Starts[generation.FirstId + row];
                generation.Store(row, Scorer, known.F, known.G, cause: null);
                Advance(generation, row);
            }
        }
    }

    /// <summary>
    /// Planning in one step. <see cref="Optimizer"/> takes the three apart, to let results in while the search thinks.
    /// </summary>
    public Generation Plan()
    {
        Generation generation = BeginPlan();
        Think(generation);
        EndPlan(generation);
        return generation;
    }

    public Generation BeginPlan()
    {
        Best.MarkMilestone();
        return Pending.Take();
    }

    /// <summary>A warm start's first new generation is random, whatever is known.</summary>
    public void Think(Generation generation)
    {
        bool first = Planner.NextId == 0 && Screening.Rejected == 0;
        Planner.Plan(generation, Active!, informed: !Best.IsEmpty && !first);
    }

    public void EndPlan(Generation generation)
    {
        if (Problem.HasPrecheck && generation.FirstId >= 0)
        {
            Screening.Waiting = generation;
        }
        else
        {
            Pending.Add(generation);
        }
    }

    /// <summary>The point under an id that awaits its result.</summary>
    public double[] PointOf(long id)
    {
        Generation generation = Pending.Awaiting(id)!;
        return Decoder.Decode(generation[generation.RowOf(id)]);
    }

    /// <summary>The results that wait for their generation, as the user gave them.</summary>
    public IEnumerable<Evaluation> WaitingResults()
    {
        foreach ((Generation generation, int row) in Pending.Where(state => state == PointState.Told))
        {
            Observation result = generation[row];
            double[] f = Scorer.Senses.Flipped(result.Score.Objectives);
            double[] g = result.Constraints.ToArray();
            string? failure = result.Score.Failed ? Scorer.FailureOf(f, g, null) ?? "its cause was lost" : null;
            yield return new Evaluation(result.Id, Decoder.Decode(result), f, g, double.NaN, failure)
            {
                Extras = Extras[result.Id],
            };
        }
    }

    /// <summary>Counts a result of a point that is in no generation.</summary>
    public void Count(Evaluation result)
    {
        Evaluations++;
        if (Scorer.FailureOf(result.F, result.G, result.Failure) is { } cause)
        {
            CountFailure(result.Id, cause);
        }
    }

    /// <summary>Takes results whose ids and sizes have been checked.</summary>
    public void Tell(in Reports reports)
    {
        int m = Scorer.Senses.Count;
        int j = Problem.Constraints.Count;
        bool eager = Settings.Asynchronous;
        for (int i = 0; i < reports.Ids.Length; i++)
        {
            long id = reports.Ids[i];
            ReadOnlySpan<double> f = reports.F.Slice(i * m, m);
            ReadOnlySpan<double> g = reports.G.Slice(i * j, j);
            Generation generation = Pending.Awaiting(id)!;
            int row = generation.RowOf(id);
            Pending.Receive(generation, row);
            Evaluations++;
            if (generation.Store(row, Scorer, f, g, reports.Cause(i)) == Score.FailedViolation)
            {
                CountFailure(id, FirstFailure == null ? Scorer.FailureOf(f, g, reports.Cause(i)) : null);
            }

            if (eager || generation.Untold == 0)
            {
                Advance(generation, row);
            }
        }
    }

    /// <summary>Keeps extra outputs for a point whose result is about to come.</summary>
    public void KeepExtras(long id, IReadOnlyList<Extra> extras)
    {
        if (Extras.NeedsSweep)
        {
            Extras.Sweep(IdsInUse());
        }

        Extras.Keep(id, extras);
    }

    /// <summary>Applies the results that wait for their generation.</summary>
    public void ApplyWaiting()
    {
        foreach (Generation generation in Pending.Generations.ToArray())
        {
            Apply(generation, 0, generation.Count);
        }
    }

    /// <summary>Shows the search a result that it did not ask for.</summary>
    public void Adopt(in Observation result)
    {
        Remember(result);
        Active?.Search.Adopt(result);
    }

    /// <summary>All but the archive and the search.</summary>
    public void Persist(StateCodec state)
    {
        Evaluations = state.Value(Evaluations);
        Failures = state.Value(Failures);
        FirstFailure = state.OptionalText(FirstFailure);
        Best.Persist(state);
        Planner.Persist(state);
        Pending.Persist(state);
        History.Persist(state);
        Decoder.Persist(state, IdsInUse());
        Extras.Persist(state, IdsInUse());
        if (Problem.HasPrecheck)
        {
            Screening.Persist(state, Pending);
        }

        if (state.Reading)
        {
            RequireConsistent();
        }
    }

    private IEnumerable<long> IdsInUse() =>
        Best.Ids.Concat(Pending.Where(_ => true).Select(point => point.Generation.FirstId + point.Row));

    private void CountFailure(long id, string? cause)
    {
        Failures++;
        FirstFailure ??= $"evaluation {id}: {cause}";
    }

    private void Advance(Generation generation, int told)
    {
        if (Settings.Asynchronous)
        {
            Apply(generation, told, told + 1);
            return;
        }

        while (!Pending.IsEmpty && Pending.Generations[0].Untold == 0)
        {
            Apply(Pending.Generations[0], 0, Pending.Generations[0].Count);
        }
    }

    /// <summary>Offers told rows to the archive and shows them to the search.</summary>
    private void Apply(Generation generation, int first, int end)
    {
        ISearch? proposer = generation.IsAdopted ? null : Active?.Search;
        for (int row = first; row < end; row++)
        {
            if (generation.States[row] != PointState.Told)
            {
                continue;
            }

            Observation result = generation[row];
            int origin = generation.OriginOf(row);
            Admission admission = Best.Apply(result, generation.Proposal.Rivals[origin]);
            generation.States[row] = PointState.Applied;
            if (proposer == null)
            {
                Adopt(result);
                continue;
            }

            Remember(result);
            proposer.Learn(generation.Proposal, origin, result, admission);
        }

        if (generation.Untold == 0)
        {
            Pending.Retire(generation);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Remember(in Observation result)
    {
        if (Active is { Kind.KeepsHistory: true })
        {
            History.Add(result);
        }
    }

    private void RequireConsistent()
    {
        StateCodec.Require(Best.Ids.All(id => id >= Starts.FirstId), "a member's id");
        bool counted = Failures >= 0 && Failures <= Evaluations && LostIds >= 0;
        long planned = Pending.HasFresh ? Pending.Generations[^1].EndId : Pending.Issued;
        bool waitingFollows = (Screening.Waiting?.FirstId ?? planned) == planned;
        planned += Screening.Waiting?.Count ?? 0;
        StateCodec.Require(counted && waitingFollows && planned == Planner.NextId, "the count of evaluations");
    }
}
