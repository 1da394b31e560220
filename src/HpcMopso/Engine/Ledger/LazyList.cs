using System.Collections;

namespace HpcMopso.Engine.Ledger;

/// <summary>A list of known length, whose items are made when one is first read.</summary>
internal sealed class LazyList<T>(int count, IEnumerable<T> items) : IReadOnlyList<T>
{
    private readonly Lazy<IReadOnlyList<T>> _items = new(items.ToArray);

    public int Count => count;

    public T this[int index] => _items.Value[index];

    public IEnumerator<T> GetEnumerator() => _items.Value.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
