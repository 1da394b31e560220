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
    private const ulong InverseOfGamma = 0xF1DE83E19937733D;
    private const ulong FirstMultiplier = 0xBF58476D1CE4E5B9;
    private const ulong SecondMultiplier = 0x94D049BB133111EB;
    private ulong _counter = Mix(seed + Gamma);

    /// <summary>Grows by one with each draw.</summary>
    public ulong Position => _counter * InverseOfGamma;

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

    /// <summary>
    /// What up to 64 calls of <see cref="Chance"/> would give, from the lowest bit, and maybe a few more. It draws
    /// nothing.
    /// </summary>
    public ulong ForeseeChances(double probability, int count)
    {
        var limit = Vector256.Create((long)Math.Ceiling(probability * (1L << 53)));
        Vector256<ulong> counters = Vector256.Create(_counter) + (Vector256.Create(1UL, 2, 3, 4) * Gamma);
        ulong successes = 0;
        for (int first = 0; first < count; first += Vector256<ulong>.Count)
        {
            Vector256<long> margins = (Mix(counters) >> 11).AsInt64() - limit;
            successes |= (ulong)margins.ExtractMostSignificantBits() << first;
            counters += Vector256.Create(unchecked(4 * Gamma));
        }

        return successes;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<ulong> Mix(Vector256<ulong> z)
    {
        z = (z ^ (z >> 30)) * Vector256.Create(FirstMultiplier);
        z = (z ^ (z >> 27)) * Vector256.Create(SecondMultiplier);
        return z ^ (z >> 31);
    }

    public void Skip(int draws) => _counter += (ulong)draws * Gamma;

    /// <summary>One of a ring's items. It must have one.</summary>
    public T Any<T>(Ring<T> items)
        where T : unmanaged => items[Below(items.Count)];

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
    public double Bell()
    {
        const long Mask = (1 << 21) - 1;
        long bits = (long)(Next() >> 1);
        return (((bits & Mask) + ((bits >> 21) & Mask) + (bits >> 42) + 1.5) * (2.0 / (Mask + 1))) - 3;
    }

    public void Persist(StateCodec state) => _counter = state.Value(_counter);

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
