using System.Text;
using HpcMopso.Storage;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Runs;

/// <summary>
/// Keeps evaluations.csv up to date. The journal comes first, so the table never lists what a resume would repeat.
/// </summary>
internal sealed class EvaluationTable : IDisposable
{
    private readonly RunFiles _files;
    private readonly Problem _problem;
    private readonly string[]? _declared;
    private string[] _extras = [];
    private InputEditions? _editions;
    private FileStream? _stream;

    // A result reaches the journal before it is appended, so a table that was built meanwhile has it already.
    private HashSet<long> _listed = [];

    /// <param name="files">The run.</param>
    /// <param name="problem">Its problem.</param>
    /// <param name="extras">The outputs that are only recorded; null to take those that come.</param>
    public EvaluationTable(RunFiles files, Problem problem, string[]? extras)
    {
        _files = files;
        _problem = problem;
        _declared = extras;
        Renew();
    }

    /// <summary>Writes all of it, in id order, and returns the names of its extras.</summary>
    public static string[] Write(RunFiles files, StoredRun stored, string[]? declared)
    {
        Problem problem = stored.Result.Problem;
        Evaluation[] records = [.. stored.Result.Given, .. (stored.History ?? []).OrderBy(record => record.Id)];
        string[] extras = problem.Properties.NamesBefore(
            declared ?? RunResults.ExtrasAmong(records.Select(record => record.Extras))
        );
        var editions = InputEditions.Read(files);
        extras = editions.AreMixed ? [.. extras.Union([InputEditions.Mark])] : extras;
        IEnumerable<string> rows = records.Select(record =>
            EvaluationRows.Row(problem, extras, editions.Marked(record))
        );
        files.Evaluations.Write(path =>
            TextFile.WriteLines(path, rows.Prepend(EvaluationRows.Header(problem, extras)))
        );
        return extras;
    }

    /// <summary>Takes results that are in the journal.</summary>
    public void Append(IReadOnlyList<Evaluation> results)
    {
        IEnumerable<string> names = _declared ?? RunResults.ExtrasAmong(results.Select(result => result.Extras));
        if (_stream is not { } stream || names.Except(_extras).Any())
        {
            Renew();
            return;
        }

        string rows = string.Concat(
            results
                .Where(result => !_listed.Contains(result.Id))
                .Select(result => $"{EvaluationRows.Row(_problem, _extras, _editions!.Marked(result))}\n")
        );
        DurableFile.Writing(stream.Name, () => stream.Write(Encoding.UTF8.GetBytes(rows)));
    }

    /// <summary>Builds it again from the journal.</summary>
    public void Renew()
    {
        Dispose();
        StoredRun stored = Checkpoint.Read(_files.Checkpoint);
        _extras = Write(_files, stored, _declared);
        _editions = InputEditions.Read(_files);
        _listed = [.. (stored.History ?? []).Select(result => result.Id)];
        _stream = new FileStream(
            _files.Evaluations.Current,
            FileMode.Append,
            FileAccess.Write,
            FileShare.ReadWrite | FileShare.Delete,
            bufferSize: 0
        );
    }

    public void Dispose()
    {
        _stream?.Dispose();
        _stream = null;
    }
}
