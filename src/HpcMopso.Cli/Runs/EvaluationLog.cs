using System.Text;

namespace HpcMopso.Cli;

/// <summary>evaluations.csv: a readable copy of the journal. It grows during a sitting, and is rebuilt in id order at either end of one.</summary>
internal sealed class EvaluationLog : IDisposable
{
    private readonly Problem _problem;
    private readonly FileStream _stream;

    public EvaluationLog(RunFolder folder, Problem problem)
    {
        Rewrite(folder, _problem = problem);
        _stream = new FileStream(folder[RunFolder.Evaluations], FileMode.Append, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete, 0);
    }

    public static void Rewrite(RunFolder folder, Problem problem)
    {
        string Own(string name) => problem.Names.Contains(name) ? Own($"evaluation_{name}") : name;
        string header = Csv.Line(["id", Own("status"), Own("duration"), .. problem.Names.Select(Csv.AsText), Own("message")]);
        AtomicFile.WriteLines(folder[RunFolder.Evaluations], Checkpoint.ReadJournal(folder.CheckpointPath).OrderBy(e => e.Id).Select(e => Row(problem, e)).Prepend(header));
    }

    public void Append(Evaluation evaluation)
    {
        try
        {
            _stream.Write(Encoding.UTF8.GetBytes($"{Row(_problem, evaluation)}\n"));
        }
        catch (ArgumentOutOfRangeException error)
        {
            throw new IOException($"cannot write '{_stream.Name}': the file would pass its size limit", error);
        }
    }

    public void Dispose() => _stream.Dispose();

    private static string Row(Problem problem, Evaluation e) => Csv.Line(
    [
        $"{e.Id}", e.Failure == null ? "ok" : "failed", $"{e.Seconds:0.######}", .. Csv.Point(problem, e.X),
        .. e.F.Concat(e.G).Select(value => double.IsNaN(value) ? "" : Numbers.Format(value)), Csv.AsText(e.Failure?.ReplaceLineEndings(" ") ?? ""),
    ]);
}
