using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wide = System.Runtime.Intrinsics.Vector256<double>;

namespace HpcMopso.Fronts;

/// <summary>How far a point, or at least a box, is from a query. A lane is a point or a box.</summary>
internal interface IGap
{
    /// <summary>The gap over no objectives.</summary>
    static virtual double Empty => 0;

    /// <summary>The gap so far, with one more objective.</summary>
    static abstract Wide With(Wide gap, Wide low, Wide high, Wide query);

    /// <summary>a − b, where equal infinities are no distance apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static Wide Excess(Wide a, Wide b) => Vector256.AndNot(a - b, Vector256.Equals(a, b));

    /// <summary>The square of how far a lies above b, or 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static Wide SquareAbove(Wide a, Wide b)
    {
        Wide excess = (a - b) & Vector256.GreaterThan(a, b);
        return excess * excess;
    }
}

/// <summary>The squared Euclidean distance.</summary>
internal readonly struct SquaredGap : IGap
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide With(Wide gap, Wide low, Wide high, Wide query) =>
        gap + (IGap.SquareAbove(low, query) | IGap.SquareAbove(query, high));
}

/// <summary>The same, over only the objectives in which the point is worse (IGD+).</summary>
internal readonly struct SquaredExcess : IGap
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide With(Wide gap, Wide low, Wide high, Wide query) => gap + IGap.SquareAbove(low, query);
}

/// <summary>The most by which the point is worse in any objective (additive epsilon).</summary>
internal readonly struct GreatestExcess : IGap
{
    public static double Empty => double.NegativeInfinity;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide With(Wide gap, Wide low, Wide high, Wide query) =>
        Vector256.MaxNative(gap, IGap.Excess(low, query));
}
