using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace HpcMopso.Searches.Surrogate;

/// <summary>A prediction: its mean, and <see cref="Odds.Slope"/> over its deviation.</summary>
internal readonly record struct Normal(float Mean, float Slope);

/// <summary>
/// A stand-in for the normal distribution: P(Z ≤ z) ≈ 1/(1 + (1 − 1.7·z/16)¹⁶), a logistic curve without its
/// exponential. Its lower tail is heavier, which suits models that are surer than they should be and leaves a slope to
/// climb far out.
/// </summary>
internal static class Odds
{
    /// <summary>1.7/16.</summary>
    public const float Slope = 0.10625f;

    /// <summary>Longer odds would give slow denormals.</summary>
    public const float Longest = 1e24f;

    public static double Below(double z)
    {
        double power = Math.Clamp(1 - (Slope * z), 0, 1e15);
        power *= power;
        power *= power;
        power *= power;
        return 1 / (1 + (power * power));
    }

    /// <summary>P(low ≤ Z ≤ high), from the nearer tail so that it does not cancel.</summary>
    public static double Between(double low, double high) =>
        low > -high ? Below(-low) - Below(-high) : Below(high) - Below(low);

    /// <summary>1/<see cref="Below"/>, for z times the slope.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> Against(Vector256<float> sloped)
    {
        // Below 0.01 the power is lost beside 1, and would be a slow denormal.
        Vector256<float> power = Vector256.MaxNative(Vector256<float>.One - sloped, Vector256.Create(0.01f));
        power *= power;
        power *= power;
        power *= power;
        return Vector256<float>.One + (power * power);
    }
}
