using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace HpcMopso.Simd;

/// <summary>
/// A row of two to four values, as its first and its last pair, which may overlap. Most objective vectors fit, and then
/// need no loop.
/// </summary>
internal readonly struct ShortRow(Vector128<double> head, Vector128<double> tail)
{
    private readonly Vector128<double> _head = head;
    private readonly Vector128<double> _tail = tail;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Fits(ReadOnlySpan<double> row) => (uint)(row.Length - 2) <= 2;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ShortRow Of(ReadOnlySpan<double> row) =>
        new(
            Vector128.LoadUnsafe(in MemoryMarshal.GetReference(row)),
            Vector128.LoadUnsafe(in MemoryMarshal.GetReference(row), (uint)(row.Length - 2))
        );

    /// <summary>Copies a row of any length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Copy(ReadOnlySpan<double> row, Span<double> target)
    {
        if (Fits(row))
        {
            Of(row).Store(target[..row.Length]);
        }
        else if (!row.IsEmpty)
        {
            row.CopyTo(target);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ShortRow Times(ShortRow other) => new(_head * other._head, _tail * other._tail);

    /// <summary>False if either holds NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool AllAtMost(ShortRow other) =>
        (
            Vector128.LessThanOrEqual(_head, other._head) & Vector128.LessThanOrEqual(_tail, other._tail)
        ).ExtractMostSignificantBits() == 3;

    /// <summary>
    /// Nowhere above the other, and somewhere below. It has no branch, since the answer is a matter of chance.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Dominates(ShortRow other) => AllAtMost(other) & !other.AllAtMost(this);

    /// <summary>The target has the length of the row that this came from.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(Span<double> target)
    {
        _head.StoreUnsafe(ref MemoryMarshal.GetReference(target));
        _tail.StoreUnsafe(ref MemoryMarshal.GetReference(target), (uint)(target.Length - 2));
    }
}
