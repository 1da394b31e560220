using System.Text;
using HpcMopso.Cli.Folders;
using HpcMopso.Cli.Platform;
using HpcMopso.Cli.Simulators;
using HpcMopso.Storage;

namespace HpcMopso.Cli.Runs;

/// <summary>Keeps evaluations.csv and failures.log up to date during a sitting, and shows the first faults.</summary>
internal sealed class EvaluationLog : ISimulatorLog, IDisposable
{
    private const int FaultsShown = 5;
    private readonly RunFiles _files;
    private readonly ProblemFile _file;
    private readonly FileStream _table;
    private readonly ThreadLocal<Evaluation> _latest = new();
    private readonly Lock _gate = new();
    private int _faults;

    public EvaluationLog(RunFiles files, ProblemFile file)
    {
        _files = files;
        _file = file;
        EvaluationTable.Rewrite(files, file.Problem, file.Extras);
        _table = new FileStream(
            files.Evaluations,
            FileMode.Append,
            FileAccess.Write,
            FileShare.ReadWrite | FileShare.Delete,
            0
        );
    }

    public void Finished(Evaluation evaluation) => _latest.Value = evaluation;

    public void Faulted(string line)
    {
        lock (_gate)
        {
            File.AppendAllText(_files.Failures, $"{line}\n");
            _faults++;
            if (_faults <= FaultsShown)
            {
                Terminal.Say(_faults < FaultsShown ? line : $"{line}\nFurther failures go only to {_files.Failures}.");
            }
        }
    }

    /// <summary>
    /// Called on a worker's thread once the journal has its result, so that the table never lists what a resume would
    /// repeat.
    /// </summary>
    public Evaluation Journalled()
    {
        byte[] row = Encoding.UTF8.GetBytes($"{EvaluationTable.Row(_file.Problem, _file.Extras, _latest.Value!)}\n");
        DurableFile.Writing(_files.Evaluations, () => _table.Write(row));
        return _latest.Value!;
    }

    public void Dispose()
    {
        _table.Dispose();
        _latest.Dispose();
    }
}
