using System.Diagnostics;
using HpcMopso.Solvers.Queues;
using HpcMopso.Solvers.Simulators;
using HpcMopso.Solvers.Workers;
using HpcMopso.Storage;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.ProblemFiles;
using HpcMopso.Studies.Runs;
using HpcMopso.Studies.Text;

namespace HpcMopso.Solvers.Runs;

/// <summary>Evaluates a problem file, and takes back the results that turn out to be wrong.</summary>
internal sealed class SolverLoop(RunFiles files, ProblemSource source, Optimizer optimizer, SessionOptions options)
    : ISearchLoop
{
    private const double CostlySeconds = 1;
    private const int CostlyToSuggest = 3;
    private readonly ProblemFile _file = source.File!;
    private readonly Extra? _mark = source.Inputs?.Register(
        files,
        hasResults: optimizer.Progress.Evaluations > optimizer.Progress.Failures
    );
    private readonly StrayAnswers _strays = new();
    private readonly Rejections _earlierRejections = Rejections.Read(files);
    private readonly Stopwatch _sinceRejectionsWritten = new();
    private bool _maySuggest = options.MaySuggestPreset;
    private int _costlyInARow;

    public Optimizer Optimizer { get; private set; } = optimizer;

    public string? Outage { get; private set; }

    /// <summary>Takes the jobs of a file that names no queue. Null to run them here.</summary>
    public IScheduler? Executor { get; init; }

    public StopReason Run(SessionState session, Action<Progress> show, CancellationToken cancellation)
    {
        using var precheck = PrecheckProgram.Open(_file, files.Work, cancellation);
        SuggestAsync();
        var clock = Stopwatch.StartNew();
        while (true)
        {
            StopReason reason;
            bool tookBack;
            try
            {
                reason = RunWorkers(session, show, options.TimeLimit - clock.Elapsed, cancellation);
            }
            finally
            {
                tookBack = TakeBackWrongResults();
                WriteRejections(isDue: true);
            }

            if (!tookBack || Outage != null)
            {
                source.Inputs?.NoticeEditsSinceStart();
                return reason;
            }
        }
    }

    /// <summary>Makes their points outstanding again, and returns how many there were.</summary>
    public int Retract(Func<Evaluation, bool> which)
    {
        Optimizer.Dispose();
        try
        {
            return Checkpoint.Retract(files.Checkpoint, which);
        }
        finally
        {
            Optimizer = Checkpoint.Resume(files.Checkpoint, _file.Problem);
        }
    }

    public void Dispose() => Optimizer.Dispose();

    private StopReason RunWorkers(
        SessionState session,
        Action<Progress> show,
        TimeSpan timeLimit,
        CancellationToken cancellation
    )
    {
        var cleaner = new WorkCleaner(files, _file.Solver?.KeepWork ?? KeepWork.All);
        void OnResult(Evaluation result)
        {
            cleaner.Note(result);
            cleaner.SweepIfDue(Optimizer);
            SuggestPreset(result.Seconds);
            WriteRejections(
                isDue: !_sinceRejectionsWritten.IsRunning || _sinceRejectionsWritten.Elapsed.TotalSeconds > 1
            );
            show(Optimizer.Progress);
        }

        using var log = new EvaluationLog(files, _file, session, OnResult);
        using JobQueue? queue = OpenQueue(log);
        var setup = new SolverSetup(_file.Solver, Path.GetFullPath(files.Work), _strays)
        {
            Queue = queue,
            Edition = source.Inputs?.Present.Id ?? "",
        };
        var pool = new WorkerPool(_file, setup, options.Workers ?? 1, log, cancellation) { Mark = _mark };
        foreach (Evaluation past in Checkpoint.Read(files.Checkpoint).Evaluations())
        {
            cleaner.Note(past);
            if (past.Failure == null)
            {
                pool.Health.NoteSuccess(new Job(Math.Max(0, past.Id), past.X) { Seed = Optimizer.SeedOf(past.Id) });
            }
        }

        // Each repeat moves the front, which is then derived again from all records.
        Optimizer.Change(run =>
            run.Ledger.Own.KeepInMemory(run.Starts.NeedRecords && !run.Settings.Noisy ? long.MaxValue : 0)
        );
        try
        {
            StopReason reason = TakingAddedRows(log, () => pool.Run(Optimizer, timeLimit));
            cleaner.Finish(Optimizer);
            Outage = reason is StopReason.Error or StopReason.Time ? pool.Health.Outage : null;
            return reason;
        }
        catch (QueueOutageException outage)
        {
            Outage = $"its queue does not work ({outage.Message}); the jobs in it are left to run";
            return StopReason.Error;
        }
    }

    private JobQueue? OpenQueue(EvaluationLog log)
    {
        IScheduler? scheduler = _file.Solver?.Queue is { } settings ? JobQueue.SchedulerFor(settings) : Executor;
        JobQueue.CancelLeft(files, successor: scheduler);
        return scheduler != null && _file.Solver is { } solver ? new JobQueue(scheduler, files, solver, log) : null;
    }

    private void WriteRejections(bool isDue)
    {
        if (isDue && _file.Problem.Precheck != null)
        {
            _earlierRejections.Plus(_file.Checks.Tally.SoFar, _file.Problem).Write(files);
            _sinceRejectionsWritten.Restart();
        }
    }

    private void SuggestAsync()
    {
        Settings settings = Optimizer.Settings;
        long tasks = (settings.SwarmSize ?? 0) * (long)_file.Quantities.Cases.Count;
        if (
            _file.Solver != null
            && !settings.Asynchronous
            && options.Workers > tasks
            && settings.Evaluations > settings.SwarmSize
        )
        {
            files.Listener.Say(
                $"Note: a generation has work for only {tasks} of the {options.Workers} workers. "
                    + "A run that is begun with --async keeps all of them busy."
            );
        }
    }

    private StopReason TakingAddedRows(EvaluationLog log, Func<StopReason> work)
    {
        var letterbox = new Letterbox(files);
        var recorder = (RunRecorder)Optimizer.Recorder!;
        recorder.Revised = log.Revised;
        letterbox.Serve(Optimizer);
        try
        {
            StopReason reason = work();
            if (reason != StopReason.Interrupted)
            {
                letterbox.Deliver(Optimizer);
            }

            return reason;
        }
        finally
        {
            recorder.Revised = null;
        }
    }

    private bool TakeBackWrongResults()
    {
        HashSet<long> wrong = _strays.TakeWrong();
        if (wrong.Count == 0)
        {
            return false;
        }

        string ids = Quote.List(wrong.Order().Select(id => $"{id}"));
        string line =
            $"The program wrote more answers than it was asked for, so evaluations {ids} "
            + "may have got the wrong ones. They are taken back and repeated, and until this command ends each point "
            + "gets a process of its own. Anything but answers belongs on stderr.";
        files.Listener.Say(line);
        Retract(result => wrong.Contains(result.Id));
        files.LogFailure(line);
        return true;
    }

    private void SuggestPreset(double seconds)
    {
        _costlyInARow = seconds >= CostlySeconds ? _costlyInARow + 1 : 0;
        if (_maySuggest && _costlyInARow >= CostlyToSuggest)
        {
            _maySuggest = false;
            files.Listener.Say(
                "Evaluations take a second or more each. --preset surrogate finds a good front with far fewer of them."
            );
        }
    }
}
