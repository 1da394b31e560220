using HpcMopso.Engine;
using HpcMopso.Memory;
using HpcMopso.Problems;
using HpcMopso.Searches;
using HpcMopso.Simd;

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
    // The outer lock is held by all but Tell, also while the search thinks. The inner one, the heap, is only held
    // briefly.
    private readonly Lock _turn = new();
    private readonly NativeHeap _heap;
    private readonly Inbox _inbox = new();
    private readonly int _variables;
    private readonly int _objectives;
    private readonly int _constraints;
    private RunState _run;

    // Whether the first call of Run may still size the generations by its workers.
    private bool _unsized;
    private bool _thinking;
    private bool _checking;

    // What broke off a change of the run half-way. Only the result can be trusted after that.
    private Exception? _fault;
    private int _running;
    private StopReason _lastRunStop;

    /// <summary>Starts a run. Everything is checked here, before any evaluation.</summary>
    public Optimizer(Problem problem, Settings? settings = null, IEnumerable<StartPoint>? starts = null)
        : this(Begin(problem, settings ?? new Settings(), starts ?? [], SearchCatalog.Shipped)) =>
        _unsized = settings is { IsSizedByWorkers: true, Workers: null };

    /// <summary>Takes ownership of a run and its heap.</summary>
    internal Optimizer(RunState run)
    {
        _run = run;
        _heap = run.Heap;
        _variables = run.Problem.Variables.Count;
        _objectives = run.Problem.Objectives.Count;
        _constraints = run.Problem.Constraints.Count;
    }

    /// <summary>The problem being solved.</summary>
    public Problem Problem => _run.Problem;

    /// <summary>The settings in force, with every value and the seed filled in.</summary>
    public Settings Settings => _run.Settings;

    /// <summary>
    /// What the user should hear about how the run was opened, such as that its search has changed. Often empty.
    /// </summary>
    public IReadOnlyList<string> Notices => _run.Notices;

    /// <summary>The counts so far.</summary>
    public Progress Progress =>
        Read(static run => new Progress(
            run.Evaluations,
            run.Failures,
            run.Best.Archive.Count,
            run.Pending.Outstanding
        ));

    /// <summary>Why no more points will be handed out, or <see cref="StopReason.Running"/>.</summary>
    public StopReason StopReason => Read(static run => run.StopReason);

    internal IRecorder? Recorder { get; set; }

    /// <summary>Hands out up to <c>ids.Length</c> points and returns how many.</summary>
    /// <returns>
    /// 0 once the run has stopped or its budget is handed out, and in synchronous mode while the generation waits for
    /// results.
    /// </returns>
    public int Ask(Span<long> ids, Span<double> x)
    {
        Check.Length(nameof(x), x.Length, ids.Length, _variables);
        lock (_turn)
        {
            RequireSound();
            RequirePrecheck();
            _unsized = false;
            int count = 0;
            for (bool more = true; more; )
            {
                if (_run.Screening.Waiting != null)
                {
                    Screen(handedOut: ids[..count]);
                }

                try
                {
                    count += HandOut(ids[count..], x[(count * _variables)..], out Generation? next);
                    more = next != null;
                    if (next != null)
                    {
                        Plan(next);
                    }
                }
                catch (Exception error)
                {
                    _fault ??= error;
                    throw;
                }
            }

            _lastRunStop = count > 0 ? StopReason.Running : _lastRunStop;
            return count;
        }
    }

    /// <summary>
    /// Records extra outputs of an outstanding point, in place of any before. They go with its result, so call this
    /// first.
    /// </summary>
    public void Record(long id, params IEnumerable<Extra> extras)
    {
        lock (_heap)
        {
            RequireSound();
            AwaitedIds.Require(_run, _inbox, id);
            _run.KeepExtras(id, _run.Extras.Checked(extras));
        }
    }

    /// <summary>
    /// Takes the results of any outstanding points, in any order. <see cref="Problem.FailureOf"/> says what NaN means.
    /// A refused call changes nothing.
    /// </summary>
    public void Tell(ReadOnlySpan<long> ids, ReadOnlySpan<double> f, ReadOnlySpan<double> g = default) =>
        Tell(new Reports(ids, f, g, default, double.NaN));

    /// <summary>
    /// Takes the result of one outstanding point, with its duration, its extras and any cause of failure.
    /// </summary>
    public void Tell(Evaluation result)
    {
        Record(result.Id, result.Extras);
        Tell(new Reports([result.Id], result.F, result.G, [result.Failure], result.Seconds));
    }

    /// <summary>Records that an evaluation failed. It counts against the budget and guides nothing.</summary>
    public void Fail(long id, string cause) =>
        Tell(new Reports([id], Values.NaNs(_objectives), Values.NaNs(_constraints), [cause], double.NaN));

    /// <summary>
    /// Gives up on the outstanding points: <see cref="Ask"/> will hand them out again. Their results are still welcome.
    /// </summary>
    public void ReleaseOutstanding() => Change(static run => run.Pending.ReleaseAll());

    /// <summary>Replaces the budget, and keeps the stall limit. Null removes the budget.</summary>
    public void SetLimits(long? evaluations) => SetLimits(settings => settings with { Evaluations = evaluations });

    /// <summary>
    /// Replaces the budget and the stall limit; null removes one. A run that is extended equals one that was that long
    /// from the start.
    /// </summary>
    public void SetLimits(long? evaluations, long? stallEvaluations) =>
        SetLimits(settings => settings with { Evaluations = evaluations, StallEvaluations = stallEvaluations });

    /// <summary>The front of all results so far.</summary>
    public Result GetResult() =>
        Read(run => new Result(run, run.StopReason == StopReason.Running ? _lastRunStop : run.StopReason));

    /// <summary>
    /// Asks, evaluates and tells until the run stops. If an exception ends it, <see cref="GetResult"/> still has what
    /// finished.
    /// </summary>
    public StopReason Run(BatchFunction function, RunOptions? options = null)
    {
        options ??= new RunOptions();
        SizeFor(options.Workers);
        var loop = new RunLoop(this, function, options);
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
    public void Dispose()
    {
        using Lock.Scope turn = _turn.EnterScope();
        lock (_heap)
        {
            Recorder?.Close(runIsSound: _fault == null);
            Recorder = null;
            _heap.Dispose();
        }
    }

    internal static RunState Begin(
        Problem problem,
        Settings settings,
        IEnumerable<StartPoint> starts,
        SearchCatalog searches
    )
    {
        var filter = new StartFilter(problem);
        var definition = new RunDefinition(problem, settings.Resolve(), filter.Usable(starts));
        return new NativeHeap().Build(heap =>
        {
            var run = new RunState(heap, definition);
            run.Starts.Points.ToList().ForEach(start => run.Extras.Checked(start.Extras));
            run.Notices.AddRange(filter.Notice == null ? [] : [filter.Notice]);
            run.Begin(searches.Current(definition.Settings.Preset));
            return run;
        });
    }

    internal void Tell(in Reports reports)
    {
        Check.Length("f", reports.F.Length, reports.Ids.Length, _objectives);
        Check.Length("g", reports.G.Length, reports.Ids.Length, _constraints);
        lock (_heap)
        {
            RequireSound();
            AwaitedIds.Require(_run, _inbox, reports.Ids);
            Recorder?.Append(reports);
            try
            {
                if (_thinking)
                {
                    _inbox.Add(reports);
                    return;
                }

                _run.Tell(reports);
            }
            catch (Exception error)
            {
                _fault ??= error;
                throw;
            }

            Recorder?.AtRest();
        }
    }

    /// <summary>Uses the run, which must be sound, under both locks.</summary>
    internal void Change(Action<RunState> change)
    {
        using Lock.Scope turn = _turn.EnterScope();
        lock (_heap)
        {
            RequireSound();
            change(_run);
        }
    }

    /// <summary>
    /// Hands out what is planned. If that is not enough, and more can be, <paramref name="next"/> must be planned.
    /// </summary>
    private int HandOut(Span<long> ids, Span<double> x, out Generation? next)
    {
        lock (_heap)
        {
            int room = (int)Math.Min(_run.Room, ids.Length);
            long issuedBefore = _run.Pending.Issued;
            int count = _run.Screening.RoundIsOpen ? 0 : _run.Pending.HandOut(ids[..room], x, _run.Decoder);
            int firstFresh = count - (int)(_run.Pending.Issued - issuedBefore);
            Recorder?.HandedOut(ids[firstFresh..count], x[(firstFresh * _variables)..(count * _variables)]);
            bool gaveUp = !_run.Screening.RoundIsOpen && _run.Screening.RejectedInARow >= Screening.RejectionsToGiveUp;
            next = count < room && _run.CanPlan && !gaveUp ? _run.BeginPlan() : null;
            if (next != null)
            {
                _thinking = true;
                Recorder?.Planning();
            }

            return count;
        }
    }

    private void Plan(Generation generation)
    {
        _run.Think(generation);
        lock (_heap)
        {
            _run.EndPlan(generation);
            _thinking = false;
            if (!_inbox.IsEmpty)
            {
                _inbox.Deliver(_run);
            }
        }
    }

    /// <summary>
    /// If the user's check throws, the generation goes on waiting for it, and the points of this call are taken back.
    /// </summary>
    private void Screen(ReadOnlySpan<long> handedOut)
    {
        double[] x = PrecheckRound.UncheckedPoints(_run, out int count);
        double[] violations = Values.NaNs(count);
        try
        {
            _checking = true;
            (count > 0 ? Problem.Precheck : null)?.Invoke(x, violations);
        }
        catch
        {
            long[] ids = handedOut.ToArray();
            Change(run => Array.ForEach(ids, run.Pending.Release));
            throw;
        }
        finally
        {
            _checking = false;
        }

        lock (_heap)
        {
            try
            {
                Recorder?.Checked(violations);
                PrecheckRound.Screen(_run, violations);
                _run.Screening.RejectedInARow = violations.Any(Screening.Passes)
                    ? 0
                    : _run.Screening.RejectedInARow + count;
            }
            catch (Exception error)
            {
                _fault ??= error;
                throw;
            }
        }
    }

    /// <summary>Nothing has been planned yet, so the run can begin again.</summary>
    private void SizeFor(int workers) =>
        Change(run =>
        {
            if (_unsized && workers > 1 && workers <= Limits.Workers)
            {
                var sized = new RunState(
                    _heap,
                    run.Definition with
                    {
                        Settings = run.Settings with { SwarmSize = workers },
                    }
                );
                sized.Notices.AddRange(run.Notices);
                sized.Begin(run.Active!.Kind);
                _run = sized;
            }
        });

    private void RequirePrecheck()
    {
        if (_checking)
        {
            throw new InvalidOperationException("a precheck cannot ask its own optimiser for points");
        }

        if (Problem is { HasPrecheck: true, Precheck: null })
        {
            throw new InvalidOperationException(
                "this run has a precheck, which a file cannot hold; load it together with its problem"
            );
        }
    }

    private void SetLimits(Func<Settings, Settings> change) =>
        Change(run =>
        {
            run.Settings = change(run.Settings).Resolve();
            Recorder?.LimitsChanged();
        });

    private T Read<T>(Func<RunState, T> read)
    {
        using Lock.Scope turn = _turn.EnterScope();
        lock (_heap)
        {
            ObjectDisposedException.ThrowIf(_heap.IsDisposed, this);
            return read(_run);
        }
    }

    private void RequireSound()
    {
        ObjectDisposedException.ThrowIf(_heap.IsDisposed, this);
        if (_fault != null)
        {
            string cause =
                _fault is OutOfMemoryException
                    ? "memory ran out in an earlier call"
                    : $"an earlier call failed ({_fault.Message})";
            throw new InvalidOperationException(
                $"{cause}, so this optimiser cannot go on; its result can still be read",
                _fault
            );
        }
    }
}
