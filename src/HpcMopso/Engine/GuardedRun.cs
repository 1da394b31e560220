using HpcMopso.Engine.Ledger;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Engine;

/// <summary>A run that several threads share, with its recorder. <see cref="Optimizer"/> is its public face.</summary>
/// <remarks>
/// The search lock is held for the whole of any call that may plan, or that reads what the search changes. The state
/// lock, which is the run's heap, is held only briefly, and not while the search thinks or the precheck runs. What is
/// done under the state lock alone claims no native memory while the search thinks, and changes nothing that it reads.
/// </remarks>
internal sealed class GuardedRun(RunState first, Phase phase) : IDisposable
{
    private readonly Lock _searchLock = new();
    private readonly NativeHeap _stateLock = first.Heap;
    private readonly Lifecycle _life = new(phase);
    private readonly Inbox _inbox = new();

    /// <summary>Without a lock, only its problem, settings and notices may be read.</summary>
    public RunState Run { get; private set; } = first;

    public IRecorder? Recorder { get; set; }

    /// <summary>It does not wait for the search.</summary>
    public Progress Progress
    {
        get
        {
            lock (_stateLock)
            {
                _life.RequireAlive();
                RunLedger ledger = Run.Ledger;
                return _inbox.AddedTo(
                    new Progress(
                        ledger.Evaluations,
                        ledger.Failures,
                        ledger.Best.Archive.Count,
                        Run.Pending.Outstanding
                    )
                );
            }
        }
    }

    public int Ask(Span<long> ids, Span<double> x)
    {
        using Lock.Scope searching = _searchLock.EnterScope();
        BeginWork("ask its own optimiser for points");
        int width = Run.Ledger.Decoder.Width;
        int count = 0;
        while (true)
        {
            if (Run.Screening.Waiting != null)
            {
                Screen(handedOut: ids[..count]);
            }

            count += HandOut(ids[count..], x[(count * width)..], out Generation? next);
            if (next == null)
            {
                return count;
            }

            Plan(next);
        }
    }

    /// <summary>The points under some ids whose results are awaited, as they were handed out or added.</summary>
    public double[][] PointsOf(ReadOnlySpan<long> ids)
    {
        double[] PointOf(long id)
        {
            if (Run.Ledger.Given[id] is { } given)
            {
                return given.X;
            }

            AwaitedIds.Require(Run, _inbox, id);
            return Run.PointOf(id);
        }

        lock (_stateLock)
        {
            _life.RequireSound();
            return Array.ConvertAll(ids.ToArray(), PointOf);
        }
    }

    public void Record(long id, IEnumerable<Extra> extras)
    {
        lock (_stateLock)
        {
            _life.RequireSound();
            AwaitedIds.Require(Run, _inbox, id);
            Run.KeepExtras(id, Run.Ledger.Extras.Checked(extras));
        }
    }

    /// <param name="reports">Results of the run's own points, whose sizes have been checked.</param>
    /// <param name="extras">Those of the one result, in place of any that were recorded.</param>
    public void Tell(in Reports reports, IEnumerable<Extra>? extras)
    {
        lock (_stateLock)
        {
            _life.RequireSound();
            AwaitedIds.Require(Run, _inbox, reports.Ids);
            bool isThinking = _life.Phase == Phase.Thinking;
            bool needsRecords =
                isThinking || Recorder != null || !reports.X.IsEmpty || Run.Ledger.WantsRecordsOf(reports);
            Evaluation[]? records = needsRecords || extras != null ? Records(reports, extras) : null;
            Recorder?.Append(records!);
            try
            {
                if (records == null)
                {
                    Run.Tell(reports);
                    return;
                }

                Array.ForEach(records, Take);
            }
            catch (Exception error)
            {
                _life.Break(error);
                throw;
            }

            if (!isThinking)
            {
                Recorder?.AtRest();
            }
        }
    }

    /// <summary>Makes an outstanding point one to hand out again.</summary>
    public void Release(long id)
    {
        lock (_stateLock)
        {
            _life.RequireSound();
            Run.Pending.Release(id);
        }
    }

    /// <summary>
    /// Runs the user's precheck, outside the state lock, and keeps the search from running meanwhile.
    /// </summary>
    public T WhileChecking<T>(string deed, Func<T> check)
    {
        using Lock.Scope searching = _searchLock.EnterScope();
        BeginWork(deed);
        Locked(_life.Check);
        try
        {
            return check();
        }
        finally
        {
            Locked(_life.Rest);
        }
    }

    /// <summary>Changes the ledger other than by a result of the run's own.</summary>
    /// <param name="deed">What the caller is doing.</param>
    /// <param name="prepare">Checks the change and journals it, and returns what makes it.</param>
    public void Revise(string deed, Func<RunState, Action<Teacher>> prepare) =>
        Change(run =>
        {
            _life.RequireRest(deed);
            Action<Teacher> change = prepare(run);
            OrBreak(() => change(new Teacher(run)));
            Recorder?.AtRest();
        });

    /// <summary>Uses the run, which must be sound, under both locks.</summary>
    public void Change(Action<RunState> change)
    {
        using Lock.Scope searching = _searchLock.EnterScope();
        lock (_stateLock)
        {
            _life.RequireSound();
            change(Run);
        }
    }

    public T Read<T>(Func<RunState, T> read)
    {
        using Lock.Scope searching = _searchLock.EnterScope();
        lock (_stateLock)
        {
            _life.RequireAlive();
            return read(Run);
        }
    }

    /// <summary>Reads what the search does not change, without waiting for it.</summary>
    public T Peek<T>(Func<RunState, T> read)
    {
        lock (_stateLock)
        {
            _life.RequireAlive();
            return read(Run);
        }
    }

    /// <summary>If nothing has been asked yet, the run begins again with generations of this size.</summary>
    public void SizeFor(int workers) =>
        Change(run =>
        {
            if (_life.Phase != Phase.Unsized || workers <= 1 || workers > Limits.Workers)
            {
                return;
            }

            Settings settings = run.Settings with { SwarmSize = workers };
            var sized = new RunState(run.Heap, run.Definition with { Settings = settings });
            sized.Notify(run.Notices);
            sized.HasAdvisedOfNoise = run.HasAdvisedOfNoise;
            sized.Ledger.Own.KeepInMemory(run.Ledger.Own.MostInMemory);
            new Teacher(sized).Begin(run.Active!.Kind);
            Run = sized;
        });

    public void Dispose()
    {
        using Lock.Scope searching = _searchLock.EnterScope();
        lock (_stateLock)
        {
            Recorder?.Close(runIsSound: _life.IsSound);
            Recorder = null;
            _life.End();
            _stateLock.Dispose();
        }
    }

    private void BeginWork(string deed)
    {
        lock (_stateLock)
        {
            _life.RequireRest(deed);
        }

        if (Run.Problem is { HasPrecheck: true, Precheck: null })
        {
            throw new InvalidOperationException(
                "this run has a precheck, which a file cannot hold; load it together with its problem"
            );
        }
    }

    private Evaluation[] Records(in Reports reports, IEnumerable<Extra>? extras)
    {
        var records = new Evaluation[reports.Ids.Length];
        for (int i = 0; i < records.Length; i++)
        {
            Evaluation record = Run.RecordOf(reports, i);
            records[i] = extras == null ? record : record with { Extras = Run.Ledger.Extras.Checked(extras) };
        }

        return records;
    }

    private void Take(Evaluation result)
    {
        Run.KeepExtras(result.Id, result.Extras);
        if (_life.Phase != Phase.Thinking)
        {
            Run.Tell(result);
            return;
        }

        Generation generation = Run.Pending.Awaiting(result.Id)!;
        _inbox.Add(result, wasOutstanding: generation.AllOutstanding(result.Id, count: 1));
    }

    /// <summary>
    /// Hands out what is planned. If that is not enough, and more can be, <paramref name="next"/> must be planned.
    /// </summary>
    private int HandOut(Span<long> ids, Span<double> x, out Generation? next)
    {
        lock (_stateLock)
        {
            RunState run = Run;
            try
            {
                PointDecoder decoder = run.Ledger.Decoder;
                int room = (int)Math.Min(run.Room, ids.Length);
                long issuedBefore = run.Pending.Issued;
                int count = run.Screening.RoundIsOpen ? 0 : run.Pending.HandOut(ids[..room], x, decoder);
                int firstFresh = count - (int)(run.Pending.Issued - issuedBefore);
                Recorder?.HandedOut(ids[firstFresh..count], x[(firstFresh * decoder.Width)..(count * decoder.Width)]);
                next = count < room && run.CanPlan && !run.Screening.HasGivenUp ? run.BeginPlan() : null;
                if (next != null)
                {
                    _life.Think();
                    Recorder?.Planning();
                }

                return count;
            }
            catch (Exception error)
            {
                _life.Break(error);
                throw;
            }
        }
    }

    /// <summary>If the search fails, the results that came meanwhile still reach the ledger, without it.</summary>
    private void Plan(Generation generation)
    {
        try
        {
            Run.Think(generation);
            lock (_stateLock)
            {
                Run.EndPlan(generation);
                _life.Rest();
                _inbox.Deliver(Run);
            }
        }
        catch (Exception error)
        {
            lock (_stateLock)
            {
                _life.Break(error);
                Run.Detach();
                _inbox.Deliver(Run);
            }

            throw;
        }
    }

    /// <summary>
    /// If the user's check throws, the generation goes on waiting for it, and the points of this call are taken back.
    /// </summary>
    private void Screen(ReadOnlySpan<long> handedOut)
    {
        double[] x = PrecheckRound.UncheckedPoints(Run, out int count);
        double[] violations = Values.NaNs(count);
        long[] ids = handedOut.ToArray();
        try
        {
            Locked(_life.Check);
            (count > 0 ? Run.Problem.Precheck : null)?.Invoke(x, violations);
        }
        catch
        {
            Locked(() => Array.ForEach(_life.IsSound ? ids : [], Run.Pending.Release));
            throw;
        }
        finally
        {
            Locked(_life.Rest);
        }

        // The check may have disposed of the optimiser.
        Change(run =>
            OrBreak(() =>
            {
                Recorder?.Checked(violations);
                PrecheckRound.Screen(run, violations);
                bool anyPassed = violations.Any(Screening.Passes);
                run.Screening.RejectedInARow = anyPassed ? 0 : run.Screening.RejectedInARow + count;
            })
        );
    }

    private void Locked(Action action)
    {
        lock (_stateLock)
        {
            action();
        }
    }

    private void OrBreak(Action change)
    {
        try
        {
            change();
        }
        catch (Exception error)
        {
            _life.Break(error);
            throw;
        }
    }
}
