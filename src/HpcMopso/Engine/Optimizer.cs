using HpcMopso.Engine;
using HpcMopso.Engine.Ledger;
using HpcMopso.Memory;
using HpcMopso.Problems;
using HpcMopso.Searches;
using HpcMopso.Simd;

namespace HpcMopso;

/// <summary>
/// The ask/tell optimiser. Arrays are row-major and keep the user's signs. It is thread-safe. Its memory is native, so
/// dispose of it.
/// </summary>
public sealed class Optimizer : IDisposable
{
    private readonly GuardedRun _guarded;
    private readonly int _variables;
    private readonly int _objectives;
    private readonly int _constraints;
    private readonly Clerk _clerk;
    private int _running;
    private StopReason _lastRunStop;

    /// <summary>Starts a run. Everything is checked here, before any evaluation.</summary>
    public Optimizer(Problem problem, Settings? settings = null, IEnumerable<StartPoint>? starts = null)
        : this(
            Begin(problem, settings ?? new Settings(), starts ?? [], SearchCatalog.Shipped),
            settings is { IsSizedByWorkers: true, Workers: null } ? Phase.Unsized : Phase.Resting
        ) { }

    /// <summary>Takes ownership of a run and its heap.</summary>
    internal Optimizer(RunState run, Phase phase = Phase.Resting)
    {
        _guarded = new GuardedRun(run, phase);
        _clerk = new Clerk(_guarded);
        _variables = run.Problem.Variables.Count;
        _objectives = run.Problem.Objectives.Count;
        _constraints = run.Problem.Constraints.Count;
    }

    /// <summary>The problem being solved.</summary>
    public Problem Problem => _guarded.Run.Problem;

    /// <summary>The settings in force, with every value and the seed filled in.</summary>
    public Settings Settings => _guarded.Run.Settings;

    /// <summary>
    /// What the user should hear about how the run was opened and about the rows that it was given, oldest first.
    /// </summary>
    public IReadOnlyList<string> Notices => [.. _guarded.Run.Notices];

    /// <summary>The counts so far. They do not wait for a search that is thinking.</summary>
    public Progress Progress => _guarded.Progress;

    /// <summary>Why no more points will be handed out, or <see cref="StopReason.Running"/>.</summary>
    public StopReason StopReason => _guarded.Read(static run => run.StopReason);

    /// <summary>
    /// Whether no more points come until outstanding ones have results, or <see cref="StopWaiting"/>.
    /// </summary>
    public bool IsWaiting => _guarded.Read(static run => run.IsWaiting);

    /// <summary>Those of the designs that may well come onto a noisy run's front.</summary>
    internal long[] ContenderIds =>
        _guarded.Peek(run =>
            run.Ledger.Noisy is { } noisy ? Array.ConvertAll(noisy.Front.Contenders.ToArray(), noisy.Table.Id) : []
        );

    /// <summary>It is called before points are handed out, with no lock held.</summary>
    internal Action? BeforeAsk { get; set; }

    internal IRecorder? Recorder
    {
        get => _guarded.Recorder;
        set => _guarded.Recorder = value;
    }

    /// <summary>Hands out up to <c>ids.Length</c> points and returns how many.</summary>
    /// <returns>
    /// 0 once the run has stopped or its budget is handed out, and in synchronous mode while the generation waits for
    /// results.
    /// </returns>
    public int Ask(Span<long> ids, Span<double> x)
    {
        Check.Length(nameof(x), x.Length, ids.Length, _variables);
        BeforeAsk?.Invoke();
        int count = _guarded.Ask(ids, x);
        _lastRunStop = count > 0 ? StopReason.Running : _lastRunStop;
        return count;
    }

    /// <summary>
    /// Records extra outputs of an outstanding point, in place of any before. They go with its result, so call this
    /// first.
    /// </summary>
    public void Record(long id, params IEnumerable<Extra> extras)
    {
        if (id < 0)
        {
            _clerk.Record(id, extras);
            return;
        }

        _guarded.Record(id, extras);
    }

    /// <summary>
    /// Takes the results of any outstanding points, in any order. <see cref="Problem.FailureOf"/> says what NaN means.
    /// A refused call changes nothing.
    /// </summary>
    public void Tell(ReadOnlySpan<long> ids, ReadOnlySpan<double> f, ReadOnlySpan<double> g = default) =>
        Tell(new Reports(ids, f, g));

    /// <summary>
    /// Takes the result of one outstanding point, with its duration, its extras and any cause of failure. If its X is
    /// neither empty nor the point that was handed out, the result is filed under X; NaN there stands for the value
    /// that was handed out. A refused call changes nothing.
    /// </summary>
    public void Tell(Evaluation result) =>
        Tell(
            new Reports([result.Id], result.F, result.G)
            {
                Causes = [result.Failure],
                Seconds = [result.Seconds],
                X = result.X,
            },
            result.Extras
        );

    /// <summary>Records that an evaluation failed. It counts against the budget and guides nothing.</summary>
    public void Fail(long id, string cause) =>
        Tell(new Reports([id], Values.NaNs(_objectives), Values.NaNs(_constraints)) { Causes = [cause] });

    /// <summary>
    /// Puts rows into the ledger, all or none, and returns their ids. They cost no budget. A row without results is
    /// pending: it is not handed out, and its result can be told under its id. Results for one design are averaged. A
    /// row that the run has already is not added again. <see cref="Notices"/> names the rows that are off the front.
    /// </summary>
    public long[] Add(IEnumerable<StartPoint> rows) => _clerk.Add(rows);

    /// <summary>
    /// Lets a synchronous run go on without the results that it waits for. Each is taken whenever it comes.
    /// </summary>
    public void StopWaiting() => _clerk.StopWaiting();

    /// <summary>
    /// Withdraws records that are wrong. They stay listed and keep their cost, but the front and the search are as if
    /// they had never come. The run must have a journal, or have kept its history.
    /// </summary>
    public void Forget(params IEnumerable<long> ids) => _clerk.Forget([.. ids]);

    /// <summary>
    /// Keeps the run's evaluations in memory, for <see cref="Result.History"/>: those in its journal, and all from here
    /// on. Once there are more than <paramref name="most"/>, they are dropped.
    /// </summary>
    public void KeepHistory(long most = long.MaxValue) => Change(run => run.Ledger.Own.KeepInMemory(most));

    /// <summary>
    /// Gives up on the outstanding points: <see cref="Ask"/> will hand them out again. Their results are still welcome.
    /// </summary>
    public void ReleaseOutstanding() => Change(static run => run.Pending.ReleaseAll());

    /// <summary>Replaces the budget, and keeps the stall limit. Null removes the budget.</summary>
    public void SetLimits(long? evaluations) => SetLimits(settings => settings with { Evaluations = evaluations });

    /// <summary>
    /// Replaces the budget and the stall limit; null removes one. A run that is extended equals one that was that long
    /// from the start. A stall gain stays as long as there is a stall limit.
    /// </summary>
    public void SetLimits(long? evaluations, long? stallEvaluations) =>
        SetLimits(evaluations, stallEvaluations, stallEvaluations == null ? null : Settings.StallGain);

    /// <summary>Replaces the stall gain too.</summary>
    public void SetLimits(long? evaluations, long? stallEvaluations, double? stallGain) =>
        SetLimits(settings =>
            settings with
            {
                Evaluations = evaluations,
                StallEvaluations = stallEvaluations,
                StallGain = stallGain,
            }
        );

    /// <summary>
    /// A seed for the solver of one evaluation, from 1 to 2³¹ − 1. It differs for each id, and repeats with the run.
    /// </summary>
    public int SeedOf(long id) => EvaluationSeeds.Of(Settings.Seed!.Value, id);

    /// <summary>The front of all results so far.</summary>
    public Result GetResult() =>
        _guarded.Read(run => new Result(run, run.StopReason == StopReason.Running ? _lastRunStop : run.StopReason));

    /// <summary>
    /// Asks, evaluates and tells until the run stops. If an exception ends it, <see cref="GetResult"/> still has what
    /// finished.
    /// </summary>
    public StopReason Run(BatchFunction function, RunOptions? options = null)
    {
        options ??= new RunOptions();
        _guarded.SizeFor(options.Workers);
        var loop = new FunctionLoop(this, function, options);
        if (Interlocked.Exchange(ref _running, 1) != 0)
        {
            throw new InvalidOperationException("this optimiser is already running");
        }

        StopReason reason = StopReason.Error;
        try
        {
            reason = loop.Run();
            return reason;
        }
        finally
        {
            // New limits can lift these two, so they are not remembered.
            _lastRunStop = reason is StopReason.Evaluations or StopReason.Stalled ? StopReason.Running : reason;
            _running = 0;
        }
    }

    /// <summary>Ends any recording, and frees the native memory.</summary>
    public void Dispose() => _guarded.Dispose();

    internal static RunState Begin(
        Problem problem,
        Settings settings,
        IEnumerable<StartPoint> starts,
        SearchCatalog searches
    )
    {
        var filter = new StartFilter(problem, "start point");
        settings = settings.Resolve();
        bool keepsUnfinished = !settings.FollowsThePaper;
        starts = Baselines.Among(keepsUnfinished ? starts.Select(filter.AllowingGaps) : starts, problem);
        List<StartPoint> judged = filter.Judged(starts);
        judged = settings.Noisy ? WarmStart.WithRepeatsMeant(judged) : judged;
        var definition = new RunDefinition(problem, settings, filter.Usable(judged, keepsUnfinished));
        return new NativeHeap().Build(heap =>
        {
            var run = new RunState(heap, definition);
            run.Starts.Points.ToList().ForEach(start => run.Ledger.Extras.Checked(start.Extras));
            run.Notify(filter.Notices(keepsUnfinished ? judged : judged.FindAll(row => !row.IsPending)));
            run.Notify(Baselines.Notice(problem), Revisions.NoticeOfReplicates(run, run.Ledger.GivenRecords));
            new Teacher(run).Begin(searches.Current(definition.Settings.Preset));
            return run;
        });
    }

    /// <summary>For a run that is continued with start points, of which it may lack some.</summary>
    internal Optimizer TakeNewStarts(IEnumerable<StartPoint> starts)
    {
        _clerk.TakeNewStarts(starts);
        return this;
    }

    internal void Tell(Reports reports, IReadOnlyList<Extra>? extras = null)
    {
        Check.Length("f", reports.F.Length, reports.Ids.Length, _objectives);
        if (Problem.ObjectiveLimits is { Count: > 0 } limits)
        {
            reports = reports with { G = limits.Filled(reports.F, reports.G, reports.Ids.Length) };
        }

        Check.Length("g", reports.G.Length, reports.Ids.Length, _constraints);
        if (!reports.X.IsEmpty)
        {
            Check.Length("x", reports.X.Length, reports.Ids.Length, _variables);
        }

        if (reports.X.IsEmpty && reports.Ids is not [< 0, ..])
        {
            _guarded.Tell(reports, extras);
            return;
        }

        _clerk.Tell(reports, extras);
    }

    /// <summary>Adds to <see cref="Notices"/>.</summary>
    internal void Notify(IEnumerable<string> notices) => _guarded.Run.Notify(notices);

    /// <summary>Of one of the run's own evaluations.</summary>
    internal Origin OriginOf(long id, double[] x) => _guarded.Peek(run => run.Ledger.OriginOf(id, x));

    /// <inheritdoc cref="GuardedRun.Release"/>
    internal void Release(long id) => _guarded.Release(id);

    /// <inheritdoc cref="GuardedRun.Change"/>
    internal void Change(Action<RunState> change) => _guarded.Change(change);

    private void SetLimits(Func<Settings, Settings> change) =>
        Change(run =>
        {
            run.Settings = change(run.Settings).Resolve();
            Recorder?.LimitsChanged();
        });
}
