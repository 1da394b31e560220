using System.Collections;

namespace HpcMopso.Engine.Ledger;

/// <summary>Some records, and after them plain results, whose records are made when any is first read.</summary>
internal sealed class HistorySnapshot(List<Evaluation> records, PlainResults plain) : IReadOnlyList<Evaluation>
{
    private readonly Lazy<IReadOnlyList<Evaluation>> _all = new(records.Concat(plain.Snapshot()).ToArray);

    public int Count { get; } = records.Count + plain.Count;

    /// <summary>All that can have extra outputs.</summary>
    public IReadOnlyList<Evaluation> NotPlain => records;

    public Evaluation this[int index] => _all.Value[index];

    public IEnumerator<Evaluation> GetEnumerator() => _all.Value.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
