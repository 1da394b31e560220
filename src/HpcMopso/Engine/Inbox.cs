namespace HpcMopso.Engine;

/// <summary>
/// Results that came while the search was thinking. They are in the journal, and wait for it to finish.
/// </summary>
internal sealed class Inbox
{
    private readonly Queue<Evaluation> _results = [];
    private readonly HashSet<long> _ids = [];
    private long _failures;
    private long _wereOutstanding;

    public bool IsEmpty => _results.Count == 0;

    public bool Holds(long id) => _ids.Contains(id);

    public void Add(Evaluation result, bool wasOutstanding)
    {
        _results.Enqueue(result);
        _ids.Add(result.Id);
        _failures += result.Failure == null ? 0 : 1;
        _wereOutstanding += wasOutstanding ? 1 : 0;
    }

    /// <summary>The run's counts, as they will be once it has these.</summary>
    public Progress AddedTo(Progress run) =>
        new(
            run.Evaluations + _results.Count,
            run.Failures + _failures,
            run.FrontSize,
            run.Outstanding - _wereOutstanding
        );

    public void Deliver(RunState run)
    {
        while (_results.TryDequeue(out Evaluation? result))
        {
            run.Tell(result);
        }

        _ids.Clear();
        _failures = 0;
        _wereOutstanding = 0;
    }
}
