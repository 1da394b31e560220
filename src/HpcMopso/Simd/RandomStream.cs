using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using HpcMopso.Memory;

namespace HpcMopso.Simd;

/// <summary>
/// A counter-based generator (SplitMix64). Its whole state is one number, and its output is the same on every CPU.
/// </summary>
internal sealed class RandomStream(ulong seed)
{
    private const ulong Gamma = 0x9E3779B97F4A7C15;
    private const ulong FirstMultiplier = 0xBF58476D1CE4E5B9;
    private const ulong SecondMultiplier = 0x94D049BB133111EB;
    private ulong _counter = Mix(seed + Gamma);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * FirstMultiplier;
        z = (z ^ (z >> 27)) * SecondMultiplier;
        return z ^ (z >> 31);
    }

    /// <summary>
    /// A uniform number in [0, 1) that depends on the key and the id alone, not on the order of the calls.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Keyed(ulong key, long id) => ToUniform(Mix(key + ((ulong)id * Gamma)));

    /// <summary>The same for <see cref="Bell"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double KeyedBell(ulong key, long id) => ToBell(Mix(key + ((ulong)id * Gamma)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Next() => Mix(_counter += Gamma);

    /// <summary>Goes on from another place, which depends on a number.</summary>
    public void Stir(long by) => _counter = Mix(_counter + (ulong)by);

    /// <summary>In [0, 1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Uniform() => ToUniform(Next());

    /// <summary>In [−1, 1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Signed() => (2 * Uniform()) - 1;

    /// <summary>In [0, count).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Below(int count) => (int)(((Next() >> 32) * (uint)count) >> 32);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Chance(double probability) => Uniform() < probability;

    /// <summary>One of a ring's items. It must have one.</summary>
    public T Any<T>(Ring<T> items)
        where T : unmanaged => items[Below(items.Count)];

    /// <summary>The same of a list.</summary>
    public T Any<T>(ReadOnlySpan<T> items) => items[Below(items.Length)];

    /// <summary>A uniform point of the unit cube.</summary>
    public void Fill(Span<double> unit)
    {
        foreach (ref double value in unit)
        {
            value = Uniform();
        }
    }

    /// <summary>With mean 1.</summary>
    public double Exponential() => -PortableMath.Log(1 - Uniform());

    /// <summary>With density proportional to exp(−|x|).</summary>
    public double Laplace()
    {
        double size = Exponential();
        long sign = (long)Next();
        return double.CopySign(size, sign);
    }

    /// <summary>
    /// Nearly normal, with mean 0 and variance 1: the sum of three uniform numbers, all from one draw.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Bell() => ToBell(Next());

    /// <summary>Between 2^−octaves and 1, with each octave as likely.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double LogUniform(double octaves) => PortableMath.RoughlyHalved(octaves * Uniform());

    /// <summary>Bits that are each set with the chance 2^−halvings. More than four halvings count as four.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Sparse(int halvings)
    {
        // All ones once the halvings are used up, so that no branch depends on their number.
        ulong Spare(int used) => (ulong)((long)(halvings - 1 - used) >> 63);
        return (Next() | Spare(0)) & (Next() | Spare(1)) & (Next() | Spare(2)) & (Next() | Spare(3));
    }

    /// <summary>
    /// Shares some items in proportion to weights. Each hand is its due, rounded up or down by chance.
    /// </summary>
    public void Deal(int items, ReadOnlySpan<double> weights, Span<int> hands)
    {
        double total = 0;
        foreach (double weight in weights)
        {
            total += weight;
        }

        double itemsEach = items / total;
        double due = Uniform();
        int dealt = 0;
        for (int i = 0; i < weights.Length - 1; i++)
        {
            due += weights[i] * itemsEach;
            hands[i] = Math.Min(items, double.ConvertToIntegerNative<int>(due)) - dealt;
            dealt += hands[i];
        }

        hands[weights.Length - 1] = items - dealt;
    }

    public void Shuffle(Span<int> items)
    {
        for (int last = items.Length - 1; last > 0; last--)
        {
            int other = Below(last + 1);
            (items[last], items[other]) = (items[other], items[last]);
        }
    }

    public void Persist(StateCodec state) => _counter = state.Value(_counter);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double ToBell(ulong draw)
    {
        const long Mask = (1 << 21) - 1;
        long bits = (long)(draw >> 1);
        return (((bits & Mask) + ((bits >> 21) & Mask) + (bits >> 42) + 1.5) * (2.0 / (Mask + 1))) - 3;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double ToUniform(ulong bits) => (long)(bits >> 11) * (1.0 / (1L << 53));
}

/// <summary>Four xoshiro256+ generators side by side, one for each lane of a bundle.</summary>
internal struct WideRandom(RandomStream seeds)
{
    private Vector256<ulong> _a = Seed(seeds);
    private Vector256<ulong> _b = Seed(seeds);
    private Vector256<ulong> _c = Seed(seeds);
    private Vector256<ulong> _d = Seed(seeds);

    /// <summary>Two uniform numbers in [0, 1) for each lane, from the high and the low 32 bits of one output.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (Vector256<double> High, Vector256<double> Low) NextPair()
    {
        Vector256<ulong> bits = _a + _d;
        Vector256<ulong> shifted = _b << 17;
        _c ^= _a;
        _d ^= _b;
        _b ^= _c;
        _a ^= _d;
        _c ^= shifted;
        _d = (_d << 45) | (_d >>> 19);
        return (Fraction((bits >>> 32) << 20), Fraction((bits << 32) >>> 12));
    }

    private static Vector256<ulong> Seed(RandomStream seeds) =>
        Vector256.Create(seeds.Next(), seeds.Next(), seeds.Next(), seeds.Next());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Fraction(Vector256<ulong> mantissa) =>
        (mantissa.AsDouble() | Vector256<double>.One) - Vector256<double>.One;
}
