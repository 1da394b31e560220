using System.Runtime.CompilerServices;

namespace HpcMopso;

/// <summary>Small questions about rows of numbers.</summary>
internal static class Values
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AnyNaN(ReadOnlySpan<double> values)
    {
        bool any = false;
        foreach (double value in values)
        {
            any |= double.IsNaN(value);
        }

        return any;
    }

    public static bool InUnitCube(ReadOnlySpan<double> values) => Within(values, 0, 1);

    public static bool Within(ReadOnlySpan<double> values, double least, double most)
    {
        bool all = true;
        foreach (double value in values)
        {
            all &= value >= least & value <= most;
        }

        return all;
    }

    /// <summary>The nearest number in [0, 1] to one that is not NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Clip(double value) => double.MinNative(double.MaxNative(value, 0), 1);
}
