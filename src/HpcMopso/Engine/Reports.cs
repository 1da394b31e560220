namespace HpcMopso.Engine;

/// <summary>Results on their way in. The causes may be left empty.</summary>
internal readonly ref struct Reports(
    ReadOnlySpan<long> ids,
    ReadOnlySpan<double> f,
    ReadOnlySpan<double> g,
    ReadOnlySpan<string?> causes,
    double seconds
)
{
    public ReadOnlySpan<long> Ids { get; } = ids;

    public ReadOnlySpan<double> F { get; } = f;

    public ReadOnlySpan<double> G { get; } = g;

    public ReadOnlySpan<string?> Causes { get; } = causes;

    /// <summary>How long each evaluation took, or NaN.</summary>
    public double Seconds { get; } = seconds;

    public string? Cause(int index) => Causes.IsEmpty ? null : Causes[index];
}

/// <summary>
/// Results that came while the search was thinking. They are in the journal, and wait for it to finish.
/// </summary>
internal sealed class Inbox
{
    private readonly Queue<(long[] Ids, double[] F, double[] G, string?[] Causes, double Seconds)> _batches = [];
    private readonly HashSet<long> _ids = [];

    public bool IsEmpty => _batches.Count == 0;

    public bool Holds(long id) => _ids.Contains(id);

    public void Add(in Reports reports)
    {
        long[] ids = reports.Ids.ToArray();
        _batches.Enqueue((ids, reports.F.ToArray(), reports.G.ToArray(), reports.Causes.ToArray(), reports.Seconds));
        _ids.UnionWith(ids);
    }

    public void Deliver(RunState run)
    {
        while (_batches.TryDequeue(out var batch))
        {
            run.Tell(new Reports(batch.Ids, batch.F, batch.G, batch.Causes, batch.Seconds));
        }

        _ids.Clear();
    }
}
