using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using HpcMopso.Engine.Ledger;
using HpcMopso.Memory;
using HpcMopso.Problems;
using HpcMopso.Simd;

namespace HpcMopso.Engine;

/// <summary>
/// Remembers the keys of designs, in a few bytes each. It never misses a repeat, and takes about one new
/// point in a few hundred for one. It is a chain of Bloom filters, each four times the last, in which a key sets bits
/// of one word.
/// </summary>
internal sealed class RepeatFilter(NativeHeap heap, SearchSpace space, int width)
{
    private const int FirstWords = 512;
    private const int KeysInAWord = 3;
    private const int BitsOfAKey = 7;
    private const int MostLevels = 10;
    private readonly List<Rows<ulong>> _levels = [];
    private readonly double[] _x = new double[width];
    private readonly Rows<ulong> _foreseen = new(heap);

    // How many more keys the last level takes.
    private long _room;

    /// <summary>Records a point of the unit cube. False if it may have been there already.</summary>
    public bool AddUnit(ReadOnlySpan<double> unit)
    {
        space.Decode(unit, _x);
        return Add(HashOfPoint());
    }

    /// <summary>
    /// Hashes some points, and starts to load their words, so that <see cref="AddForeseen"/> need not wait for memory.
    /// </summary>
    public unsafe void Foresee(Rows<double> units)
    {
        _foreseen.Resize(units.Count);
        for (int row = 0; row < units.Count; row++)
        {
            space.Decode(units.Row(row), _x);
            _foreseen[row] = HashOfPoint();
            for (int level = 0; Sse.IsSupported && level < _levels.Count; level++)
            {
                Sse.Prefetch0(Unsafe.AsPointer(ref WordOf(_levels[level], _foreseen[row])));
            }
        }
    }

    public bool AddForeseen(int row) => Add(_foreseen[row]);

    public void Add(ReadOnlySpan<double> x)
    {
        for (int k = 0; k < x.Length; k++)
        {
            _x[k] = DesignKey.Canonical(x[k]);
        }

        Add(HashOfPoint());
    }

    public void Persist(StateCodec state)
    {
        _room = state.Value(_room);
        int levels = state.Index(_levels.Count, MostLevels + 1);
        StateCodec.Require(_room >= 0 && (levels > 0 || _room == 0), "the filter of repeats");
        for (int level = 0; level < levels; level++)
        {
            if (state.Reading)
            {
                _levels.Add(new Rows<ulong>(heap));
            }

            _levels[level].Persist(state);
            StateCodec.Require(_levels[level].Count == WordsAt(level), "the filter of repeats");
        }
    }

    private static int WordsAt(int level) => FirstWords << (2 * level);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref ulong WordOf(Rows<ulong> level, ulong hash) => ref level[(int)hash & (level.Count - 1)];

    private ulong HashOfPoint() => DesignKey.Hash(_x);

    private bool Add(ulong hash)
    {
        ulong places = RandomStream.Mix(hash);
        ulong bits = 0;
        for (int bit = 0; bit < BitsOfAKey; bit++)
        {
            bits |= 1UL << (int)(places >> (6 * bit));
        }

        foreach (Rows<ulong> level in CollectionsMarshal.AsSpan(_levels))
        {
            if ((WordOf(level, hash) & bits) == bits)
            {
                return false;
            }
        }

        if (_room == 0)
        {
            Grow();
        }

        _room--;
        WordOf(_levels[^1], hash) |= bits;
        return true;
    }

    /// <summary>Past half a billion points, the last level is emptied rather than take gigabytes more.</summary>
    private void Grow()
    {
        if (_levels.Count == MostLevels)
        {
            _levels[^1].All.Clear();
        }
        else
        {
            _levels.Add(new Rows<ulong>(heap).Filled(WordsAt(_levels.Count)));
        }

        _room = (long)KeysInAWord * _levels[^1].Count;
    }
}
