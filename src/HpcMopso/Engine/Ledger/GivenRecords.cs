namespace HpcMopso.Engine.Ledger;

/// <summary>
/// The records that cost the run no budget, and so have negative ids: start points with known results, and rows that
/// were added later. They are always kept.
/// </summary>
internal sealed class GivenRecords(IEnumerable<Evaluation> starts)
{
    private readonly Dictionary<long, Evaluation> _byId = starts.ToDictionary(start => start.Id);
    private readonly SortedSet<long> _added = [];
    private Evaluation[]? _all;

    public int Count => _byId.Count;

    /// <summary>In id order. The array is never changed.</summary>
    public Evaluation[] All => _all ??= [.. _byId.Values.OrderBy(record => record.Id)];

    /// <summary>Those that are not in the run's definition.</summary>
    public Evaluation[] Added => [.. _added.Select(id => _byId[id])];

    /// <summary>No id below this is in use.</summary>
    public long LeastId => Count == 0 ? 0 : All[0].Id;

    public Evaluation? this[long id] => _byId.GetValueOrDefault(id);

    /// <summary>Takes a new record, or one in place of that with its id.</summary>
    public void Put(Evaluation record)
    {
        _byId[record.Id] = record;
        _added.Add(record.Id);
        _all = null;
    }
}
