using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using HpcMopso.Simd;
using Eight = System.Runtime.Intrinsics.Vector256<float>;

namespace HpcMopso.Searches.Surrogate;

/// <summary>
/// Shows at a fraction of the cost that a gain is below a bar. Neighbouring samples form groups of eight, and a group
/// adds at most its whole weight times the chance of dominating its worst corner. Only groups that may add much are
/// summed sample by sample.
/// </summary>
/// <param name="objectives">Their number.</param>
/// <param name="order">The samples, with neighbours together. Their number is a multiple of 512.</param>
internal sealed class GainCeiling(int objectives, int[] order)
{
    /// <summary>A group that may add this share of the bar is looked into.</summary>
    private const float Much = 1f / 64;

    /// <summary>Far more than rounding can make two sums of the samples differ.</summary>
    private const double Margin = 1.001;

    /// <summary>Samples in a group, and groups in a bundle of corners.</summary>
    private const int Lanes = 8;

    private const int GroupsInAWord = 64;

    // For each group of samples, and for each bundle of corners: a vector of weights, and one of each objective.
    private readonly Eight[] _samples = new Eight[order.Length / Lanes * (objectives + 1)];
    private readonly Eight[] _corners = new Eight[order.Length / (Lanes * Lanes) * (objectives + 1)];

    private int Groups => order.Length / Lanes;

    private int Width => objectives + 1;

    public void SetWeights(ReadOnlySpan<float> weights) => Set(0, weights, Vector256.Sum);

    public void SetLevels(int objective, ReadOnlySpan<float> levels) =>
        Set(1 + objective, levels, group => -LaneMask.Min(-group));

    public bool IsBelow(double bar, ReadOnlySpan<Normal> normals)
    {
        Span<ulong> large = stackalloc ulong[Groups / GroupsInAWord];
        Eight ceiling = SumOfSmallGroups((float)bar * Much, normals, MemoryMarshal.AsBytes(large));

        // Looking into most of the groups would cost about as much as the gain itself.
        if (CountOf(large) > Groups / 2)
        {
            return false;
        }

        for (int word = 0; word < large.Length; word++)
        {
            for (ulong groups = large[word]; groups != 0; groups &= groups - 1)
            {
                int group = (GroupsInAWord * word) + BitOperations.TrailingZeroCount(groups);
                ceiling += Terms(_samples.AsSpan(group * Width, Width), normals);
            }
        }

        return Margin * Vector256.Sum(ceiling) < bar;
    }

    /// <summary>The most that the groups can add which cannot add much. Each of the others gets its bit set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Eight SumOfSmallGroups(float much, ReadOnlySpan<Normal> normals, Span<byte> largeByBundle)
    {
        Eight sum = default;
        for (int bundle = 0; bundle < largeByBundle.Length; bundle++)
        {
            Eight most = Terms(_corners.AsSpan(bundle * Width, Width), normals);
            Eight isLarge = Vector256.GreaterThan(most, Vector256.Create(much));
            sum += Vector256.AndNot(most, isLarge);
            largeByBundle[bundle] = (byte)isLarge.ExtractMostSignificantBits();
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int CountOf(ReadOnlySpan<ulong> bits)
    {
        int count = 0;
        foreach (ulong word in bits)
        {
            count += BitOperations.PopCount(word);
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Eight Terms(ReadOnlySpan<Eight> group, ReadOnlySpan<Normal> normals)
    {
        Eight odds = Eight.One;
        for (int d = 0; d < normals.Length; d++)
        {
            odds *= Odds.Against((group[1 + d] - Vector256.Create(normals[d].Mean)) * normals[d].Slope);
        }

        return group[0] / Vector256.MinNative(odds, Vector256.Create(Odds.Longest));
    }

    private void Set(int column, ReadOnlySpan<float> values, Func<Eight, float> corner)
    {
        Span<float> samples = MemoryMarshal.Cast<Eight, float>(_samples.AsSpan());
        Span<float> corners = MemoryMarshal.Cast<Eight, float>(_corners.AsSpan());
        for (int i = 0; i < order.Length; i++)
        {
            samples[PlaceOf(i, column)] = values[order[i]];
        }

        for (int group = 0; group < Groups; group++)
        {
            corners[PlaceOf(group, column)] = corner(_samples[(group * Width) + column]);
        }
    }

    /// <summary>Where a sample or a corner has its float in a column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int PlaceOf(int item, int column)
    {
        (uint vector, uint lane) = Math.DivRem((uint)item, Lanes);
        return ((((int)vector * Width) + column) * Lanes) + (int)lane;
    }
}
