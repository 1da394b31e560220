using System.Diagnostics;
using HpcMopso.Solvers.Simulators;
using HpcMopso.Solvers.Tasks;

namespace HpcMopso.Solvers.Workers;

/// <summary>
/// Evaluates one point after another. A failure is held back until it is known whether the point or the solver is to
/// blame: the worker's next success shows that it was the point, and after a streak it repeats a point that once
/// worked. Only its own successes count, since another worker may hold a licence that this one cannot get.
/// </summary>
internal sealed class Worker(
    Dispatcher dispatcher,
    Evaluator evaluator,
    SolverHealth health,
    TimeSpan outageWait,
    CancellationToken cancellation
)
{
    // The streak that is looked into: if a cause is new, and if all are familiar.
    private const int ShortStreak = 3;
    private const int LongStreak = 10;

    /// <summary>A point that has failed in this many outages is taken to cause them.</summary>
    private const int OutagesToBlame = 3;
    private const double FirstPause = 0.25;
    private const double LongestPause = 60;

    private static readonly TimeSpan s_signalGrace = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan s_newCauseGrace = TimeSpan.FromSeconds(0.4);
    private static readonly TimeSpan s_oldCauseGrace = TimeSpan.FromSeconds(0.01);

    private readonly List<Outcome> _held = [];

    // Failures that are the points' own, and how old each must be before it is told.
    private readonly Queue<(Outcome Outcome, TimeSpan Grace)> _blamed = [];
    private int _streak;

    // The streak that is looked into when no other point is to be had. It grows each time that finds nothing wrong.
    private int _lastStreak = ShortStreak;

    public void Run()
    {
        while (Next() is { } job)
        {
            Outcome outcome = evaluator.Evaluate(job);
            if (outcome.Fault is { } fault)
            {
                health.NoteFault(fault);
                Hold(outcome);
            }
            else
            {
                dispatcher.Tell(outcome.Result);
                health.NoteSuccess(job);
                Acquit();
            }

            Charge(patience: TimeSpan.FromSeconds(outcome.Result.Seconds));
            if (health.IsHopeless)
            {
                dispatcher.Loop.Stop(StopReason.AllFailed);
            }
        }
    }

    /// <summary>
    /// The others may be waiting for what this worker holds, so it settles that before it waits itself.
    /// </summary>
    private Job? Next()
    {
        if (_held.Count + _blamed.Count > 0 && dispatcher.TryTake() is { } job)
        {
            return job;
        }

        bool isStreak = _streak >= _lastStreak && _held.Exists(held => held.Fault != Fault.Reported);
        if (!isStreak && _held.TrueForAll(health.IsFamiliar))
        {
            BlameHeld();
        }
        else if (!dispatcher.Loop.IsOver)
        {
            Investigate();
        }

        Charge(patience: TimeSpan.MaxValue);
        return evaluator.WhenThereIsRoom(dispatcher.Take);
    }

    private void Hold(Outcome failed)
    {
        _held.Add(failed);
        _streak++;
        if (!health.HasWorked || failed.Job.Outages.Length >= OutagesToBlame)
        {
            _held.Remove(failed);
            _blamed.Enqueue((failed, GraceFor(failed)));
        }
        else if (_streak >= (_held.TrueForAll(health.IsFamiliar) ? LongStreak : ShortStreak) && !dispatcher.Loop.IsOver)
        {
            Investigate();
        }
    }

    private void Investigate()
    {
        Charge(patience: TimeSpan.MaxValue);
        Outcome probe = evaluator.Evaluate(health.Probe(attempt: 0));
        if (probe.Fault == null)
        {
            _lastStreak = _streak >= _lastStreak ? Math.Min(2 * _lastStreak, LongStreak) : _lastStreak;
            Acquit();
            return;
        }

        int outage = health.BeginWait(probe.Result.Failure!);
        _held.ForEach(held => GiveBack(held.Job, outage));
        _held.Clear();
        _streak = 0;
        AwaitSolver();
    }

    /// <summary>It waits for as long as other workers still get results.</summary>
    private void AwaitSolver()
    {
        var clock = Stopwatch.StartNew();
        double pause = FirstPause;
        for (int attempt = 1; ; attempt++)
        {
            double left =
                outageWait.TotalSeconds - Math.Min(clock.Elapsed.TotalSeconds, health.SinceSuccess.TotalSeconds);
            if (left <= 0)
            {
                dispatcher.Loop.Stop(StopReason.Error);
                return;
            }

            if (!dispatcher.Loop.Pause(TimeSpan.FromSeconds(Math.Min(pause, left))))
            {
                return;
            }

            if (evaluator.Evaluate(health.Probe(attempt)).Fault == null)
            {
                health.EndWait();
                return;
            }

            pause = Math.Min(2 * pause, LongestPause);
        }
    }

    private void GiveBack(Job job, int outage) =>
        dispatcher.GiveBack(job with { Outages = [.. job.Outages.Union([outage])] });

    /// <summary>An outage that another worker found may end before this one has seen it. Its points go again.</summary>
    private void SpareVictimsOfOutage()
    {
        foreach (Outcome failed in _held.ToArray())
        {
            if (health.OutageBehind(failed) is int outage && !failed.Job.Outages.Contains(outage))
            {
                _held.Remove(failed);
                GiveBack(failed.Job, outage);
            }
        }
    }

    /// <summary>The solver has just worked.</summary>
    private void Acquit()
    {
        SpareVictimsOfOutage();
        Outcome[] held = [.. _held];
        BlameHeld();
        Array.ForEach(held, health.BlamePoint);
        _streak = 0;
    }

    private void BlameHeld()
    {
        _held.ForEach(held => _blamed.Enqueue((held, GraceFor(held))));
        _held.Clear();
    }

    /// <summary>
    /// A scheduler that ends a job may signal the solvers a moment before this process, and that is no failure of their
    /// points. A solver may also catch the signal, and fail in some new way. That way stays new for a while, since the
    /// other solvers will fail in it too.
    /// </summary>
    private TimeSpan GraceFor(Outcome failed) =>
        failed.Fault switch
        {
            Fault.Signal => s_signalGrace,
            Fault.Reported => TimeSpan.Zero,
            _ => health.WasFamiliar(failed, before: s_newCauseGrace) ? s_oldCauseGrace : s_newCauseGrace,
        };

    /// <summary>Tells the blamed failures, as far as that takes no longer than the patience for any.</summary>
    private void Charge(TimeSpan patience)
    {
        while (_blamed.TryPeek(out var next) && next.Grace - next.Outcome.Age is var wait && wait <= patience)
        {
            cancellation.WaitHandle.WaitOne(wait > TimeSpan.Zero ? wait : TimeSpan.Zero);
            cancellation.ThrowIfCancellationRequested();
            dispatcher.Tell(_blamed.Dequeue().Outcome.Result);
        }
    }
}
