using System.IO.Hashing;
using System.Numerics;
using System.Runtime.InteropServices;

namespace HpcMopso.Searches.Surrogate;

/// <summary>
/// The distinct points that one climb has made, and their merits. Bounds, grids and donors bring many points up again.
/// </summary>
internal sealed class Candidates(int axes, int capacity)
{
    private const int Free = -1;
    private readonly double[] _units = new double[capacity * axes];
    private readonly double[] _merits = new double[capacity];

    // An open-addressed table of their rows.
    private readonly int[] _table = new int[BitOperations.RoundUpToPowerOf2(4 * (uint)capacity)];
    private int _count;
    private int _judged;

    public ReadOnlySpan<double> this[int row] => _units.AsSpan(row * axes, axes);

    public double MeritOf(int row) => _merits[row];

    public void Clear()
    {
        Array.Fill(_table, Free);
        _count = 0;
        _judged = 0;
    }

    /// <summary>Returns the point's row, which is a new one unless the point is known.</summary>
    public int Add(ReadOnlySpan<double> unit)
    {
        int place = Hash(unit) & (_table.Length - 1);
        for (; _table[place] != Free; place = (place + 1) & (_table.Length - 1))
        {
            if (AreEqual(unit, this[_table[place]]))
            {
                return _table[place];
            }
        }

        unit.CopyTo(_units.AsSpan(_count * axes));
        return _table[place] = _count++;
    }

    /// <summary>Finds the merits of those that are new.</summary>
    public void Judge(Merits merits, double bar)
    {
        merits(_units.AsSpan(_judged * axes), bar, _merits.AsSpan(_judged.._count));
        _judged = _count;
    }

    private static bool AreEqual(ReadOnlySpan<double> a, ReadOnlySpan<double> b) =>
        MemoryMarshal.AsBytes(a).SequenceEqual(MemoryMarshal.AsBytes(b));

    private static int Hash(ReadOnlySpan<double> unit) => (int)XxHash3.HashToUInt64(MemoryMarshal.AsBytes(unit));
}
