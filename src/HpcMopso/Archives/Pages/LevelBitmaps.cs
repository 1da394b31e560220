using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using HpcMopso.Memory;
using HpcMopso.Simd;
using Bits = System.Runtime.Intrinsics.Vector256<ulong>;

namespace HpcMopso.Archives.Pages;

/// <summary>
/// Finds the places of a page whose levels are all on one side of a point's. For each objective and level there is a
/// bitmap of the places below that level, so one AND tests an objective of 256 members. The newest places wait in a
/// tile of bytes until they fill a word of the bitmaps.
/// </summary>
internal sealed unsafe class LevelBitmaps(NativeHeap heap, int objectives)
{
    /// <summary>The places in a word.</summary>
    public const int Width = 64;

    /// <summary>One word has a bit for each. The last is kept for the newest places.</summary>
    public const int MostWords = Width;

    // The words that are tested at a time. They may run past a bitmap's end, where no place is taken.
    private const int Chunk = 16;
    private const int BitmapsOfAnObjective = Quantiles.Levels + 1;
    private const int WordsInALine = 8;
    private const int HalfWord = Width / 2;
    private readonly Rows<ulong> _bitmaps = new(heap);
    private readonly ulong* _taken = new Rows<ulong>(heap).Filled(MostWords).Data;
    private readonly sbyte* _newest = new Rows<sbyte>(heap, Width).Filled(objectives).Data;
    private readonly ulong** _chosen = (ulong**)new Rows<nint>(heap).Filled(objectives).Data;
    private ulong _newestTaken;
    private nint _stride;
    private uint _places;

    private int NewestWord => (int)(_places / Width);

    /// <summary>Afterwards <see cref="Reset"/> cannot fail for that many places, or fewer.</summary>
    public void Reserve(int capacity) =>
        _bitmaps.Reserve((objectives * BitmapsOfAnObjective * StrideFor(capacity)) + Chunk);

    public void Reset(int capacity)
    {
        Reserve(capacity);
        _stride = StrideFor(capacity);
        new Span<ulong>(_taken, MostWords).Clear();
        _newestTaken = 0;
        _places = 0;
    }

    /// <summary>Gives the next place these levels.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Append(int* levels)
    {
        uint lane = _places % Width;
        for (nint d = 0; d < objectives; d++)
        {
            _newest[(d * Width) + lane] = (sbyte)levels[d];
        }

        _newestTaken |= 1UL << (int)lane;
        if (lane == Width - 1)
        {
            WriteWord();
        }

        _places++;
    }

    public void Remove(int place) => TakenOf(place / Width) &= ~(1UL << place);

    public bool IsTaken(int place) => (TakenOf(place / Width) & (1UL << place)) != 0;

    /// <summary>
    /// Writes, word by word, the places whose levels are all on one side of these. Returns the words in which any is.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Test<TSide>(int* levels, ulong* passed)
        where TSide : struct, ISide
    {
        Vector256<sbyte> wrongLow = default;
        Vector256<sbyte> wrongHigh = default;
        ulong** chosen = _chosen;
        ulong* bitmaps = _bitmaps.Data + (TSide.IsBelow ? _stride : 0);
        var newest = (Vector256<sbyte>*)_newest;
        for (nint d = 0, stride = _stride, end = objectives; d < end; d++, newest += 2)
        {
            chosen[d] = bitmaps + (((d * BitmapsOfAnObjective) + levels[d]) * stride);
            var level = Vector256.Create((sbyte)levels[d]);
            wrongLow |= Beyond<TSide>(newest[0], level);
            wrongHigh |= Beyond<TSide>(newest[1], level);
        }

        ulong words = 0;
        int newestWord = NewestWord;
        for (int first = 0; first <= newestWord; first += Chunk)
        {
            words |= (ulong)TestChunk<TSide>(first, passed) << first;
        }

        ulong newestPassed = _newestTaken & ~WordOf(wrongLow, wrongHigh);
        passed[newestWord] = newestPassed;
        return words | ((newestPassed != 0 ? 1UL : 0) << newestWord);
    }

    /// <summary>Long bitmaps take an odd number of cache lines, so as not to compete for the same sets.</summary>
    private static int StrideFor(int capacity)
    {
        int words = capacity / Width;
        int lines = (words + WordsInALine - 1) / WordsInALine;
        return words < WordsInALine ? words : (lines | 1) * WordsInALine;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<sbyte> Beyond<TSide>(Vector256<sbyte> levels, Vector256<sbyte> level)
        where TSide : struct, ISide =>
        TSide.IsBelow ? Vector256.GreaterThan(levels, level) : Vector256.LessThan(levels, level);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Bits Narrow<TSide>(Bits passed, Bits below)
        where TSide : struct, ISide => TSide.IsBelow ? passed & below : Vector256.AndNot(passed, below);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Empty(Bits words) => Vector256.Equals(words, Bits.Zero).ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong WordOf(Vector256<sbyte> low, Vector256<sbyte> high) =>
        low.ExtractMostSignificantBits() | ((ulong)high.ExtractMostSignificantBits() << HalfWord);

    /// <summary>The same for one chunk of the chosen bitmaps.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint TestChunk<TSide>(nint first, ulong* passed)
        where TSide : struct, ISide
    {
        var taken = (Bits*)(_taken + first);
        Bits a = taken[0];
        Bits b = taken[1];
        Bits c = taken[2];
        Bits e = taken[3];
        for (ulong** chosen = _chosen, end = chosen + objectives; chosen < end; chosen++)
        {
            var below = (Bits*)(*chosen + first);
            a = Narrow<TSide>(a, below[0]);
            b = Narrow<TSide>(b, below[1]);
            c = Narrow<TSide>(c, below[2]);
            e = Narrow<TSide>(e, below[3]);
        }

        var result = (Bits*)(passed + first);
        result[0] = a;
        result[1] = b;
        result[2] = c;
        result[3] = e;
        uint empty = Empty(a) | (Empty(b) << 4) | (Empty(c) << 8) | (Empty(e) << 12);
        return LaneMask.First(Chunk) & ~empty;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref ulong TakenOf(int word) => ref word == NewestWord ? ref _newestTaken : ref _taken[word];

    private void WriteWord()
    {
        nint stride = _stride;
        ulong* word = _bitmaps.Data + NewestWord;
        for (int d = 0; d < objectives; d++)
        {
            Vector256<sbyte> low = Vector256.Load(_newest + (d * Width));
            Vector256<sbyte> high = Vector256.Load(_newest + (d * Width) + HalfWord);
            Vector256<sbyte> level = default;
            for (int bitmap = 0; bitmap < BitmapsOfAnObjective; bitmap++, word += stride)
            {
                *word = WordOf(Vector256.LessThan(low, level), Vector256.LessThan(high, level));
                level += Vector256<sbyte>.One;
            }
        }

        _taken[NewestWord] = _newestTaken;
        _newestTaken = 0;
    }
}
