using HpcMopso.Memory;
using HpcMopso.Storage;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.Reports;
using HpcMopso.Studies.Runs;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies;

/// <summary>
/// A run in a folder, as the command line keeps it: its status, pick and report read the folder, live or not. Every
/// result is journalled as it is told, and opening the folder again continues the run.
/// </summary>
public sealed class Study : IDisposable
{
    private readonly RunFolder _folder;
    private readonly EvaluationTable _table;
    private readonly Session _session;
    private readonly Letterbox _letterbox;
    private bool _hasEnded;
    private bool _tableHasFailed;

    private Study(RunFolder folder, Optimizer optimizer, int workers, StudyOptions options)
    {
        _folder = folder;
        Optimizer = optimizer;
        RunFiles files = folder.Files;
        Problem problem = optimizer.Problem;
        Manifest manifest = Manifest.TryRead(files) is { ProblemFile: not null } ofSolver
            ? ofSolver
            : new Manifest(
                Builtin: null,
                problem.Objectives.Count,
                problem.Variables.Count,
                ProblemFile: null,
                workers
            );
        manifest.Write(files);
        _session = new Session(files, manifest, optimizer.Progress.Evaluations, options.TimeLimit?.TotalSeconds)
        {
            WritesReport = options.Report && Charts.AreAtHand(files.Listener),
        };
        _table = new EvaluationTable(files, problem, extras: null);
        var recorder = (RunRecorder)optimizer.Recorder!;
        recorder.Journalled = results => UpdateTable(() => _table.Append(results));
        recorder.Revised = () => UpdateTable(_table.Renew);
        _letterbox = new Letterbox(files);
        _letterbox.Serve(optimizer);
        _letterbox.Deliver(optimizer);
    }

    /// <summary>The run's folder, as an absolute path.</summary>
    public string Folder => _folder.Files.Folder;

    /// <summary>The run. Ask and tell, or let it run a function. The study disposes of it.</summary>
    public Optimizer Optimizer { get; }

    /// <summary>
    /// Begins a run in a folder, or continues the one that is there, as <see cref="Checkpoint.Open"/> does.
    /// </summary>
    public static Study Open(
        string folder,
        Problem problem,
        Settings settings,
        IEnumerable<StartPoint>? starts = null,
        StudyOptions? options = null
    )
    {
        options ??= new StudyOptions();
        var files = new RunFiles(Path.GetFullPath(folder), options.Listener ?? new KeptMessages());
        return RunFolder
            .OpenOrCreate(files)
            .Build(held =>
                Checkpoint
                    .Open(files.Checkpoint, problem, settings, starts)
                    .Build(optimizer => new Study(held, optimizer, settings.Workers ?? 1, options))
            );
    }

    /// <summary>What a run's folder or a checkpoint holds so far. It takes no lock, so the run may be live.</summary>
    public static StoredRun Read(string path) =>
        Checkpoint.Read(Directory.Exists(path) ? Path.Join(path, RunFiles.CheckpointName) : path);

    /// <summary>
    /// Writes front.csv, summary.json, evaluations.csv and the report, and lets go of the folder and the optimiser.
    /// </summary>
    /// <param name="reason">What stopped the work, if the run had not finished by itself.</param>
    public Result Finish(StopReason reason = StopReason.Running)
    {
        ObjectDisposedException.ThrowIf(_hasEnded, this);
        _hasEnded = true;
        using RunFolder folder = _folder;
        using Optimizer optimizer = Optimizer;
        using (_table)
        {
            _letterbox.Deliver(optimizer);
        }

        StopReason own = optimizer.GetResult().StopReason;
        bool isOwn = own != StopReason.Running && (reason == StopReason.Running || optimizer.StopReason == own);
        reason = isOwn && reason != StopReason.Error ? own : reason;
        return _session.End(optimizer, reason == StopReason.Running ? RunView.Closed : Names.Of(reason)).Result;
    }

    /// <summary>Finishes, unless that is done. A fault goes to the listener: the journal has every result.</summary>
    public void Dispose()
    {
        try
        {
            if (!_hasEnded)
            {
                Finish();
            }
        }
        catch (Exception error) when (IsFaultOfFiles(error) || error is ObjectDisposedException)
        {
            _folder.Files.Listener.Say($"The run's tables could not be written: {error.Message}");
        }
    }

    private static bool IsFaultOfFiles(Exception error) =>
        error is IOException or UnauthorizedAccessException or InvalidDataException;

    /// <summary>
    /// The table is only a copy, which is written again at the end, so its faults do not stop the run.
    /// </summary>
    private void UpdateTable(Action update)
    {
        try
        {
            if (!_tableHasFailed)
            {
                update();
            }
        }
        catch (Exception error) when (IsFaultOfFiles(error))
        {
            _tableHasFailed = true;
            _folder.Files.Listener.Say($"evaluations.csv is not kept up to date until the run ends: {error.Message}");
        }
    }
}
