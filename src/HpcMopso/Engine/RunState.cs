using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using HpcMopso.Archives;
using HpcMopso.Engine.Ledger;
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
internal sealed class RunState : IPendingPoints
{
    public const long MostIds = 1L << 60;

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
        UsesAllEvidence = definition.UsesAllEvidence;
        Ledger = new RunLedger(heap, definition, Space, Starts);
        Planner = new Planner(
            heap,
            definition,
            Space,
            Starts,
            Ledger.Noisy == null ? null : new SecondLooks(Ledger.Noisy.Table, Ledger.Best.Archive)
        );
        Pending = new PendingPoints(heap, SwarmSize, Space.Axes, objectives, constraints, Problem.HasPrecheck);
        History = new ObservationTable(heap, Space.Axes, objectives, constraints);
    }

    public NativeHeap Heap { get; }

    /// <summary>It may be replaced by an equal one, which brings the precheck that a file cannot hold.</summary>
    public Problem Problem { get; set; }

    public Settings Settings { get; set; }

    public RunDefinition Definition => new(Problem, Settings, Starts.Points) { UsesAllEvidence = UsesAllEvidence };

    public bool UsesAllEvidence { get; }

    public SearchSpace Space { get; }

    public WarmStart Starts { get; }

    public RunLedger Ledger { get; }

    public Planner Planner { get; }

    public PendingPoints Pending { get; }

    public Screening Screening { get; } = new();

    /// <summary>The pending generations, and then the one that awaits the precheck.</summary>
    public IEnumerable<Generation> Generations =>
        Screening.Waiting == null ? Pending.Generations : Pending.Generations.Append(Screening.Waiting);

    /// <inheritdoc cref="SearchContext.History"/>
    public ObservationTable History { get; }

    public ActiveSearch? Active { get; private set; }

    /// <summary>Whether its search is not the one that it was stored with.</summary>
    public bool WasTakenOver { get; set; }

    public bool HasAdvisedOfNoise { get; set; }

    /// <inheritdoc cref="Optimizer.Notices"/>
    public ConcurrentQueue<string> Notices { get; } = [];

    public int SwarmSize => Settings.SwarmSize!.Value;

    /// <summary>Ids whose points were lost with a part of a journal. They are never used again.</summary>
    public long LostIds => Pending.Issued - Ledger.Evaluations - Pending.Outstanding - Pending.Released;

    /// <summary>Bounds the memory of points that wait for results. It is never less than a generation.</summary>
    public long MostOutstanding =>
        Math.Max(SwarmSize, Math.Min(Limits.Outstanding, Limits.SwarmValues / Problem.Names.Count));

    public GainWatch GainWatch => field ??= new GainWatch(this);

    public StopReason StopReason => Stopping.ReasonOf(this);

    /// <summary>How many more points the limits allow to be outstanding.</summary>
    public long Room
    {
        get
        {
            long left = Math.Min((Settings.Evaluations ?? long.MaxValue) - Ledger.Evaluations, MostOutstanding);
            return StopReason == StopReason.Running ? Math.Max(0, left - Pending.Outstanding) : 0;
        }
    }

    /// <summary>Whether the next point has to come from a new generation, and can.</summary>
    public bool CanPlan
    {
        get
        {
            bool due = Screening.RoundIsOpen || (!Pending.HasFresh && (Settings.Asynchronous || Pending.AwaitsNone));
            return due && Screening.Waiting == null && !Planner.Exhausted;
        }
    }

    /// <summary>Whether only the results of outstanding points keep it from handing out more.</summary>
    public bool IsWaiting =>
        Room > 0
        && Pending is { Released: 0, HasFresh: false, AwaitsNone: false }
        && !Settings.Asynchronous
        && !Planner.Exhausted;

    /// <summary>Null is no notice.</summary>
    public void Notify(params IEnumerable<string?> notices)
    {
        foreach (string notice in notices.OfType<string>())
        {
            Notices.Enqueue(notice);
        }
    }

    /// <summary>
    /// Goes on without the results of the ids below <paramref name="end"/>, and takes each as it comes.
    /// </summary>
    public void StopWaiting(long end)
    {
        Pending.LateBelow = end;
        ApplyWaiting();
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
            Archive = Ledger.Best.Archive,
            LeastViolating = Ledger.Best.LeastViolating,
            History = Ledger.Noisy?.Table ?? (IObservations)History,
            Measurements = Ledger.Noisy?.Table,
            Pending = this,
            Hints = () => Hints.Of(Ledger, Problem, Space),
        };
        bool filtered = kind.NeverRepeats && Space.Discrete.Length < Space.Domains.Count;
        RepeatFilter? repeats = filtered ? new RepeatFilter(Heap, Space, Ledger.Decoder.Width) : null;
        Active = new ActiveSearch(kind, kind.Create(context), context.Random, repeats);
        return Active;
    }

    public void Detach() => Active = null;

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
        Ledger.Best.MarkMilestone();
        return Pending.Take();
    }

    /// <summary>A warm start's first new generation is random, unless its search can go on from enough rows.</summary>
    public void Think(Generation generation)
    {
        bool goesOn = Active!.Kind.IsStirred && Ledger.Given.Count >= SwarmSize;
        bool isFirst = Planner.NextId == 0 && Screening.Rejected == 0 && !goesOn;
        Planner.Plan(generation, Active, informed: !Ledger.Best.IsEmpty && !isFirst);
    }

    public void EndPlan(Generation generation)
    {
        if (Problem.HasPrecheck)
        {
            Screening.Waiting = generation;
        }
        else
        {
            Pending.Add(generation);
        }
    }

    /// <summary>The point under an id that awaits its result.</summary>
    public double[] PointOf(long id) => Ledger.Decoder.Decode(id, Pending.UnitOf(id));

    /// <summary>Takes the result of a point that it awaits.</summary>
    /// <param name="result">The result.</param>
    /// <param name="isReplayed">Whether the user has heard of it before.</param>
    public void Tell(Evaluation result, bool isReplayed = false)
    {
        if (result.IsAmended && result.Exclusion == null)
        {
            Space.Encode(result.X, Pending.UnitOf(result.Id), $"evaluation {result.Id}");
            Ledger.Decoder.KeepVerbatim(result.Id, result.X);
            Avoid(result.X);
        }

        Ledger.Keep(result);
        if (result.Exclusion == null)
        {
            Receive(result.Id, result.F, result.G, result.Failure);
        }
        else
        {
            SetAside(result);
        }

        if (!Ledger.IsSettled)
        {
            Notify(HasAdvisedOfNoise || isReplayed ? null : Revisions.NoticeOfReplicates(this, [result]));
            new Teacher(this).Revise();
        }
    }

    /// <summary>The same for a run whose ledger wants no records. The ids and sizes have been checked.</summary>
    public void Tell(in Reports reports)
    {
        for (int i = 0; i < reports.Ids.Length && Ledger.Own.AreInMemory; i++)
        {
            Ledger.Own.Keep(reports, i, Pending.UnitOf(reports.Ids[i]), Ledger);
        }

        Ledger.Own.Count += reports.Ids.Length;
        if (!Settings.Asynchronous && Pending.TryReceiveWhole(reports, Ledger.Scorer.Senses) is { } whole)
        {
            Apply(whole, 0, whole.Count);
            return;
        }

        int m = Ledger.Scorer.Senses.Count;
        int j = Problem.Constraints.Count;
        for (int i = 0; i < reports.Ids.Length; i++)
        {
            Receive(reports.Ids[i], reports.F.Slice(i * m, m), reports.G.Slice(i * j, j), reports.Cause(i));
        }
    }

    /// <summary>Keeps the search from asking for a point that it did not choose.</summary>
    public void Avoid(double[] x)
    {
        Planner.Avoid(x);
        Active?.Repeats?.Add(x);
    }

    /// <summary>Shows the search the result of a row of a proposal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Show(Proposal proposal, int row, in Observation result, Admission admission)
    {
        if (Active is not { } active)
        {
            return;
        }

        if (active.Kind.KeepsHistory && Ledger.Noisy == null)
        {
            History.Add(result);
        }

        active.Search.Learn(proposal, row, result, admission);
    }

    /// <summary>The planned points, and then the rows that were given without a result.</summary>
    public void CopyTo(Rows<double> units)
    {
        Pending.CopyTo(units);
        foreach (Evaluation record in Ledger.PendingRecords)
        {
            units.Resize(units.Count + 1);
            Space.Encode(record.X, units.Row(units.Count - 1), "a recorded point");
        }
    }

    /// <summary>Keeps extra outputs for a point whose result is about to come.</summary>
    public void KeepExtras(long id, IReadOnlyList<Extra> extras)
    {
        SweepExtras();
        Ledger.Extras.Keep(id, extras);
    }

    public void SweepExtras()
    {
        if (Ledger.Extras.NeedsSweep)
        {
            Ledger.Extras.Sweep(IdsInUse());
        }
    }

    /// <summary>Applies the results that wait for their generation.</summary>
    public void ApplyWaiting()
    {
        foreach (Generation generation in Pending.Generations.ToArray())
        {
            Apply(generation, 0, generation.Count);
        }
    }

    public IEnumerable<long> IdsInUse() =>
        (Ledger.Noisy?.Ids ?? Ledger.Best.Ids).Concat(
            Pending.Where(_ => true).Select(point => point.Generation.FirstId + point.Row)
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Receive(long id, ReadOnlySpan<double> f, ReadOnlySpan<double> g, string? cause)
    {
        Generation generation = Pending.Awaiting(id)!;
        int row = generation.RowOf(id);
        Pending.Receive(generation, row);
        if (generation.Store(row, Ledger.Scorer, f, g, cause) == Score.FailedViolation)
        {
            Ledger.CountFailure(id, Ledger.FirstFailure == null ? Ledger.Scorer.FailureOf(f, g, cause) : null);
        }

        if (generation.Untold == 0 || Settings.Asynchronous || id < Pending.LateBelow)
        {
            Advance(generation, row);
        }
    }

    /// <summary>
    /// Takes a result that is no design of the problem. Neither the front nor the search is offered it.
    /// </summary>
    private void SetAside(Evaluation result)
    {
        Generation generation = Pending.Awaiting(result.Id)!;
        Pending.Receive(generation, generation.RowOf(result.Id));
        generation.Drop(generation.RowOf(result.Id));
        Ledger.Best.Count(hasFailed: result.Failure != null);
        if (result.Failure != null)
        {
            Ledger.CountFailure(result.Id, result.Failure);
        }
    }

    private void Advance(Generation generation, int told)
    {
        if (Settings.Asynchronous || generation.EndId <= Pending.LateBelow)
        {
            Apply(generation, told, told + 1);
            return;
        }

        while (Pending.FirstAwaited is { Untold: 0 } complete)
        {
            Apply(complete, 0, complete.Count);
        }
    }

    /// <summary>Offers told rows to the archive and shows them to the search.</summary>
    private void Apply(Generation generation, int first, int end)
    {
        BestPoints best = Ledger.Best;
        NoisyRecords? noisy = Ledger.Noisy;
        Proposal proposal = generation.Proposal;
        Span<PointState> states = generation.States.All[..end];
        ReadOnlySpan<int> rivals = proposal.Rivals.All;
        for (int row = first; row < states.Length; row++)
        {
            if (states[row] != PointState.Told)
            {
                continue;
            }

            Observation result = generation[row];
            int proposedRow = generation.ProposedRow(row);
            states[row] = PointState.Applied;
            if (noisy == null)
            {
                Show(proposal, proposedRow, result, best.Apply(result, rivals[proposedRow]));
            }
            else
            {
                ApplyNoisy(noisy, proposal, proposedRow, result);
            }
        }

        if (generation.Untold == 0)
        {
            Pending.Retire(generation);
        }
    }

    /// <summary>The search is shown the design's means, under the design's id.</summary>
    private void ApplyNoisy(NoisyRecords noisy, Proposal proposal, int row, in Observation result)
    {
        Ledger.Best.Count(result.Score.Failed);
        int design = noisy.Measure(result);
        Admission admission = noisy.Front.Offer(design);
        Show(proposal, row, noisy.Table[design], admission);
    }
}
