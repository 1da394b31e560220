namespace HpcMopso;

/// <summary>Counts that are cheap to read during a run.</summary>
/// <param name="Evaluations">Results received, failures included.</param>
/// <param name="Failures">Evaluations that failed.</param>
/// <param name="FrontSize">Members of the archive; results that wait for their generation are not in it yet.</param>
/// <param name="Outstanding">Points handed out whose results have not come.</param>
public readonly record struct Progress(long Evaluations, long Failures, int FrontSize, long Outstanding);

/// <summary>
/// The ask/tell optimiser. Arrays are row-major and keep the user's signs. It is thread-safe. Its memory is native, so
/// dispose of it.
/// </summary>
public sealed class Optimizer : IDisposable
{
    private readonly NativeHeap _heap = new();
    private readonly Engine _engine;
    private readonly int _variables, _objectives, _constraints;

    // Set while the engine changes. If it stays set, memory ran out on the way and only the result can be trusted.
    private bool _changing;
    private int _running;
    private StopReason _lastRunStop;

    /// <summary>Starts a run. Everything is checked here, before any evaluation.</summary>
    public Optimizer(Problem problem, Settings? settings = null, IEnumerable<StartPoint>? starts = null)
        : this(problem, settings ?? new Settings(), starts ?? [], engine => engine.ApplyKnownResults())
    {
    }

    internal Optimizer(Problem problem, Settings settings, IEnumerable<StartPoint> starts, Action<Engine> prepare)
    {
        (_variables, _objectives, _constraints) = (problem.Variables.Count, problem.Objectives.Count, problem.Constraints.Count);
        try
        {
            _engine = new Engine(_heap, problem, settings.Resolve(), starts);
            prepare(_engine);
        }
        catch
        {
            _heap.Dispose();
            throw;
        }
    }

    /// <summary>The problem being solved.</summary>
    public Problem Problem => _engine.Problem;

    /// <summary>The settings in force, with every value and the seed filled in.</summary>
    public Settings Settings => _engine.Settings;

    /// <summary>The counts so far.</summary>
    public Progress Progress => Read(static e => new Progress(e.Evaluations, e.Failures, e.Findings.Archive.Count, e.Outstanding));

    /// <summary>Why no more points will be handed out, or <see cref="StopReason.Running"/>.</summary>
    public StopReason StopReason => Read(static e => e.StopReason);

    internal IRecorder? Recorder { get; set; }

    /// <summary>Hands out up to <c>ids.Length</c> points and returns how many.</summary>
    /// <returns>0 once the run has stopped or its budget is handed out, and in synchronous mode while the generation waits for results.</returns>
    public int Ask(Span<long> ids, Span<double> x)
    {
        Check.Length(nameof(x), x.Length, ids.Length, _variables);
        lock (_heap)
        {
            RequireSound();
            _changing = true;
            int count = _engine.Ask(ids, x);
            (_changing, _lastRunStop) = (false, count > 0 ? StopReason.Running : _lastRunStop);
            return count;
        }
    }

    /// <summary>Takes the results of any outstanding points, in any order. A row with NaN is a failure. A refused call changes nothing.</summary>
    public void Tell(ReadOnlySpan<long> ids, ReadOnlySpan<double> f, ReadOnlySpan<double> g = default) => Tell(new Reports(ids, f, g, default, double.NaN));

    /// <summary>Records that an evaluation failed. It counts against the budget and guides nothing.</summary>
    public void Fail(long id, string cause) =>
        Tell(new Reports([id], [.. Enumerable.Repeat(double.NaN, _objectives)], [.. Enumerable.Repeat(double.NaN, _constraints)], [cause], double.NaN));

    /// <summary>Gives up on the outstanding points: <see cref="Ask"/> will hand them out again. Their results are still welcome.</summary>
    public void ReleaseOutstanding() => Change(static engine => engine.OutstandingIds().ToList().ForEach(engine.Release));

    /// <summary>Replaces the budget and the stall limit; null removes one. A run that is extended equals one that was that long from the start.</summary>
    public void SetLimits(long? evaluations, long? stallEvaluations = null) => Change(engine =>
    {
        engine.Settings = (engine.Settings with { Evaluations = evaluations, StallEvaluations = stallEvaluations }).Resolve();
        Recorder?.LimitsChanged();
    });

    /// <summary>The front of all results so far.</summary>
    public Result GetResult() => Read(engine => new Result(engine, engine.StopReason is not StopReason.Running and var reason ? reason : _lastRunStop));

    /// <summary>Asks, evaluates and tells until the run stops. If an exception ends it, <see cref="GetResult"/> still has what finished.</summary>
    public StopReason Run(BatchFunction function, RunOptions? options = null)
    {
        var loop = new RunLoop(this, function, options ?? new RunOptions());
        if (Interlocked.Exchange(ref _running, 1) != 0)
        {
            throw new InvalidOperationException("this optimiser is already running");
        }

        StopReason reason = StopReason.Error;
        try
        {
            return reason = loop.Run();
        }
        finally
        {
            (_lastRunStop, _running) = (reason is StopReason.Evaluations or StopReason.Stalled ? StopReason.Running : reason, 0);
        }
    }

    /// <summary>Ends any recording, and frees the native memory.</summary>
    public void Dispose()
    {
        lock (_heap)
        {
            Recorder?.Close(engineIsSound: !_changing);
            Recorder = null;
            _heap.Dispose();
        }
    }

    internal void Tell(in Reports reports)
    {
        Check.Length("f", reports.F.Length, reports.Ids.Length, _objectives);
        Check.Length("g", reports.G.Length, reports.Ids.Length, _constraints);
        lock (_heap)
        {
            RequireSound();
            RequireAwaited(reports.Ids);
            Recorder?.Append(reports);
            _changing = true;
            _engine.Tell(reports);
            _changing = false;
            Recorder?.Appended();
        }
    }

    /// <summary>Uses the engine, which must be sound, under the lock.</summary>
    internal void Change(Action<Engine> change)
    {
        lock (_heap)
        {
            RequireSound();
            change(_engine);
        }
    }

    private T Read<T>(Func<Engine, T> read)
    {
        lock (_heap)
        {
            ObjectDisposedException.ThrowIf(_heap.IsDisposed, this);
            return read(_engine);
        }
    }

    private void RequireSound()
    {
        ObjectDisposedException.ThrowIf(_heap.IsDisposed, this);
        if (_changing)
        {
            throw new InvalidOperationException("memory ran out in an earlier call, so this optimiser cannot go on; its result can still be read");
        }
    }

    private void RequireAwaited(ReadOnlySpan<long> ids)
    {
        if (_engine.AwaitsInOrder(ids))
        {
            return;
        }

        bool ascending = true;
        for (int i = 0; i < ids.Length; i++)
        {
            _engine.Awaiting(ids[i]);
            ascending &= i == 0 || ids[i - 1] < ids[i];
        }

        HashSet<long>? distinct = ascending ? null : [];
        for (int i = 0; distinct != null && i < ids.Length; i++)
        {
            if (!distinct.Add(ids[i]))
            {
                throw Check.Error($"id {ids[i]} is listed twice");
            }
        }
    }
}
