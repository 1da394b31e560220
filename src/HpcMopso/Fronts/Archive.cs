using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Problems;
using HpcMopso.Simd;

namespace HpcMopso;

/// <summary>
/// An unbounded set of non-dominated points. Of equal points the first stays. Each point offered takes the next id,
/// from 0, up to 2³¹ − 1 of them. It is thread-safe. Its memory is native, so dispose of it.
/// </summary>
public sealed class Archive : IDisposable
{
    private readonly NativeHeap _heap = new();
    private readonly LinkedArchive _members;
    private readonly Senses _senses;
    private int _offered;

    /// <summary>An empty <paramref name="maximize"/> minimises everything.</summary>
    public Archive(int objectives, ReadOnlySpan<bool> maximize = default)
    {
        _senses = new Senses(objectives, maximize);
        _members = new LinkedArchive(_heap, objectives);
    }

    /// <summary>The number of members.</summary>
    public int Count => _members.Count;

    /// <summary>
    /// Offers row-major points in turn, and returns how many were admitted. A row with NaN refuses the whole call.
    /// </summary>
    public int Add(ReadOnlySpan<double> points)
    {
        int rows = _senses.CountRows(points);
        int admitted = 0;
        Span<double> point = stackalloc double[_senses.Count];
        lock (_heap)
        {
            ObjectDisposedException.ThrowIf(_heap.IsDisposed, this);
            Check.Range("the number of points offered to one archive", (long)_offered + rows, 0, int.MaxValue);
            for (int row = 0; row < rows; row++, _offered++)
            {
                _senses.Flip(points[(row * point.Length)..], point);
                admitted += !_members.QuicklyCovers(point) && _members.Add(point, _offered) ? 1 : 0;
            }
        }

        return admitted;
    }

    /// <summary>The members' ids, ascending, and their row-major values.</summary>
    public (long[] Ids, double[] Values) GetMembers()
    {
        lock (_heap)
        {
            ObjectDisposedException.ThrowIf(_heap.IsDisposed, this);
            using var scratch = new NativeHeap();
            int m = _senses.Count;
            double[] values = new double[checked(Count * m)];
            Span<double> unordered = Rows<double>.Scratch(scratch, values.Length);
            int[] rows = new int[Count];
            _members.CopyTo(rows, unordered);
            long[] ids = Array.ConvertAll(rows, tag => (long)tag);
            rows = [.. Enumerable.Range(0, Count)];
            new RadixSort(scratch).Sort(ids, rows);
            for (int i = 0; i < rows.Length; i++)
            {
                _senses.Flip(unordered[(rows[i] * m)..], values.AsSpan(i * m));
            }

            return (ids, values);
        }
    }

    /// <summary>Frees the native memory.</summary>
    public void Dispose()
    {
        lock (_heap)
        {
            _heap.Dispose();
        }
    }
}
