using System.Text;
using HpcMopso.Solvers.Workers;
using HpcMopso.Storage;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.ProblemFiles;
using HpcMopso.Studies.Runs;
using HpcMopso.Studies.Text;

namespace HpcMopso.Solvers.Runs;

/// <summary>
/// Keeps evaluations.csv, failures.log and sitting.json up to date during a sitting, and shows the first faults.
/// </summary>
internal sealed class EvaluationLog : IWorkLog, IDisposable
{
    private const int FaultsShown = 5;
    private readonly RunFiles _files;
    private readonly ProblemFile _file;
    private readonly Sitting _sitting;
    private readonly Action<Evaluation> _onResult;
    private readonly FileStream _table;
    private readonly Lock _gate = new();
    private int _faults;

    public EvaluationLog(RunFiles files, ProblemFile file, Sitting sitting, Action<Evaluation> onResult)
    {
        _files = files;
        _file = file;
        _sitting = sitting;
        _onResult = onResult;
        EvaluationTable.Rewrite(files, file.Problem, file.Extras);
        _table = new FileStream(
            files.Evaluations.Current,
            FileMode.Append,
            FileAccess.Write,
            FileShare.ReadWrite | FileShare.Delete,
            0
        );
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

    public void Outage(string? cause)
    {
        TimeSpan wait = _file.Solver!.OutageWait;
        string waiting = wait > TimeSpan.Zero ? $" Waiting up to {Durations.Format(wait.TotalSeconds)} for it." : "";
        string line =
            cause == null
                ? "The solver works again."
                : $"The solver has stopped working, even on a point that worked before: {cause}. "
                    + $"Nothing is charged for that.{waiting}";
        lock (_gate)
        {
            _files.Listener.Say(line);
            _files.LogFailure($"{DateTime.Now:yyyy-MM-dd HH:mm:ss} {line}");
            (_sitting with { Outage = cause }).Write(_files);
        }
    }

    /// <summary>The journal comes first, so that the table never lists what a resume would repeat.</summary>
    public void Journalled(Evaluation evaluation)
    {
        byte[] row = Encoding.UTF8.GetBytes($"{EvaluationTable.Row(_file.Problem, _file.Extras, evaluation)}\n");
        DurableFile.Writing(_table.Name, () => _table.Write(row));
        _onResult(evaluation);
    }

    public void Dispose() => _table.Dispose();
}
