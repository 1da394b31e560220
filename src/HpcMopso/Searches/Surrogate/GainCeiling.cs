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

    // For each group of samples, and for each eight groups' corners: a vector of weights, and one of each objective.
    private readonly Eight[] _samples = new Eight[order.Length / 8 * (objectives + 1)];
    private readonly Eight[] _corners = new Eight[order.Length / 64 * (objectives + 1)];

    public void SetWeights(ReadOnlySpan<float> weights) => Set(0, weights, Vector256.Sum);

    public void SetLevels(int objective, ReadOnlySpan<float> levels) =>
        Set(1 + objective, levels, group => -LaneMask.Min(-group));

    public unsafe bool IsBelow(double bar, ReadOnlySpan<Normal> normals)
    {
        fixed (Eight* corners = _corners)
        fixed (Eight* samples = _samples)
        {
            int width = objectives + 1;
            var much = Vector256.Create((float)bar * Much);
            Span<ulong> large = stackalloc ulong[order.Length / 512];
            Span<byte> largeByBundle = MemoryMarshal.AsBytes(large);
            Eight ceiling = default;
            for (int bundle = 0; bundle < largeByBundle.Length; bundle++)
            {
                Eight most = Terms(corners + (bundle * width), normals);
                Eight isLarge = Vector256.GreaterThan(most, much);
                ceiling += Vector256.AndNot(most, isLarge);
                largeByBundle[bundle] = (byte)isLarge.ExtractMostSignificantBits();
            }

            if (CountOf(large) > order.Length / 16)
            {
                return false;
            }

            for (int word = 0; word < large.Length; word++)
            {
                for (ulong groups = large[word]; groups != 0; groups &= groups - 1)
                {
                    int group = (64 * word) + BitOperations.TrailingZeroCount(groups);
                    ceiling += Terms(samples + (group * width), normals);
                }
            }

            return Margin * Vector256.Sum(ceiling) < bar;
        }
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
    private static unsafe Eight Terms(Eight* group, ReadOnlySpan<Normal> normals)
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
        int width = objectives + 1;
        Span<float> samples = MemoryMarshal.Cast<Eight, float>(_samples.AsSpan());
        Span<float> corners = MemoryMarshal.Cast<Eight, float>(_corners.AsSpan());
        for (int i = 0; i < order.Length; i++)
        {
            samples[(((i >> 3) * width) + column) * 8 + (i & 7)] = values[order[i]];
        }

        for (int group = 0; group < order.Length / 8; group++)
        {
            corners[((((group >> 3) * width) + column) * 8) + (group & 7)] = corner(_samples[(group * width) + column]);
        }
    }
}
