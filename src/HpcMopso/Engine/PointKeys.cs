using System.Numerics;
using HpcMopso.Engine.Ledger;
using HpcMopso.Memory;
using HpcMopso.Problems;
using HpcMopso.Problems.Domains;
using HpcMopso.Simd;

namespace HpcMopso.Engine;

/// <summary>
/// A set of snapped points. Each is kept as its exact index in the space, or if that is vast, as a hash.
/// </summary>
internal sealed class PointKeys(NativeHeap heap, SearchSpace space)
{
    private const int LeastCells = 64;

    // No key is 0, which marks a free cell.
    private readonly Rows<ulong> _keys = new(heap);
    private readonly Rows<ulong> _table = new Rows<ulong>(heap).Filled(LeastCells);
    private readonly double[] _coarse = new double[space.Region == null ? 0 : space.Axes];

    public bool AreIndices { get; } = space.Size <= DiscreteDomain.MostIndexed;

    public int Count => _keys.Count;

    public bool Lacks(ReadOnlySpan<double> unit) => Probe(KeyOf(unit)) == 0;

    /// <summary>False if it was there already.</summary>
    public bool Add(ReadOnlySpan<double> unit)
    {
        ulong key = KeyOf(unit);
        ref ulong cell = ref Probe(key);
        if (cell == key)
        {
            return false;
        }

        cell = key;
        _keys.Add(key);
        if (_keys.Count > _table.Count / 2)
        {
            Rehash();
        }

        return true;
    }

    /// <summary>Writes the point with an index.</summary>
    public void MoveTo(long index, Span<double> unit)
    {
        foreach (DiscreteDomain domain in space.Discrete)
        {
            (index, long digit) = Math.DivRem(index, (long)domain.Size);
            domain.MoveTo(digit, unit);
        }
    }

    public void Persist(StateCodec state)
    {
        _keys.Persist(state);
        if (state.Reading)
        {
            Rehash();
        }
    }

    private static ulong Hash(ReadOnlySpan<double> values)
    {
        ulong hash = 1;
        foreach (double value in values)
        {
            hash = RandomStream.Mix(hash + BitConverter.DoubleToUInt64Bits(DesignKey.Canonical(value)) + 1);
        }

        return hash;
    }

    private ulong KeyOf(ReadOnlySpan<double> unit) =>
        AreIndices ? Index(unit) + 1 : Hash(space.Region == null ? unit : Coarse(unit)) | 1;

    /// <summary>Projections onto one corner of a region differ by rounding, and must count as one point.</summary>
    private double[] Coarse(ReadOnlySpan<double> unit)
    {
        const double Cells = 1L << 36;
        unit.CopyTo(_coarse);
        foreach (Domain domain in space.Domains)
        {
            if (domain is ContinuousDomain)
            {
                _coarse[domain.FirstAxis] = Math.Round(unit[domain.FirstAxis] * Cells);
            }
        }

        return _coarse;
    }

    private ulong Index(ReadOnlySpan<double> unit)
    {
        double index = 0;
        for (int i = space.Discrete.Length - 1; i >= 0; i--)
        {
            index = (index * space.Discrete[i].Size) + space.Discrete[i].IndexOf(unit);
        }

        return (ulong)index;
    }

    /// <summary>The cell that holds a key, or the free one where it belongs.</summary>
    private ref ulong Probe(ulong key)
    {
        int mask = _table.Count - 1;
        int cell = (int)RandomStream.Mix(key) & mask;
        while (_table[cell] != 0 && _table[cell] != key)
        {
            cell = (cell + 1) & mask;
        }

        return ref _table[cell];
    }

    private void Rehash()
    {
        ulong cells = BitOperations.RoundUpToPowerOf2((ulong)Math.Max(LeastCells, 3L * _keys.Count));
        _table.Filled(checked((int)cells));
        foreach (ulong key in _keys.All)
        {
            Probe(key) = key;
        }
    }
}
