using HpcMopso.Solvers.Queues;
using HpcMopso.Solvers.Workers;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.ProblemFiles;
using HpcMopso.Studies.Runs;
using HpcMopso.Studies.Text;

namespace HpcMopso.Solvers.Runs;

/// <summary>
/// Keeps evaluations.csv, failures.log and sitting.json up to date during a session, and shows the first faults.
/// </summary>
internal sealed class EvaluationLog : IWorkLog, IQueueLog, IDisposable
{
    private const int FaultsShown = 5;
    private readonly RunFiles _files;
    private readonly ProblemFile _file;
    private readonly SessionState _session;
    private readonly Action<Evaluation> _onResult;
    private readonly EvaluationTable _table;
    private readonly Lock _gate = new();
    private int _faults;

    public EvaluationLog(RunFiles files, ProblemFile file, SessionState session, Action<Evaluation> onResult)
    {
        _files = files;
        _file = file;
        _session = session;
        _onResult = onResult;
        _table = new EvaluationTable(files, file.Problem, file.Extras);
    }

    public void Faulted(string line)
    {
        lock (_gate)
        {
            _files.LogFailure(line);
            _faults++;
            if (_faults <= FaultsShown)
            {
                _files.Listener.Say(
                    _faults < FaultsShown ? line : $"{line}\nFurther failures go only to {_files.Failures}."
                );
            }
        }
    }

    public void Delayed(string line) => Faulted(line);

    public void Outage(string? cause) => Announce("solver", ", even on a point that worked before", cause);

    public void QueueOutage(string? cause) => Announce("queue", "", cause);

    public void Journalled(Evaluation evaluation)
    {
        _table.Append([evaluation]);
        _onResult(evaluation);
    }

    /// <summary>After rows have been added to the journal.</summary>
    public void Revised() => _table.Renew();

    public void Dispose() => _table.Dispose();

    private void Announce(string what, string proof, string? cause)
    {
        TimeSpan wait = _file.Solver!.OutageWait;
        string waiting = wait > TimeSpan.Zero ? $" Waiting up to {Durations.Format(wait.TotalSeconds)} for it." : "";
        string line =
            cause == null
                ? $"The {what} works again."
                : $"The {what} has stopped working{proof}: {cause}. Nothing is charged for that.{waiting}";
        lock (_gate)
        {
            _files.Listener.Say(line);
            _files.LogFailure($"{DateTime.Now:yyyy-MM-dd HH:mm:ss} {line}");
            (_session with { Outage = cause }).Write(_files);
        }
    }
}
