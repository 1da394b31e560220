using System.Runtime.CompilerServices;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Archives;

/// <summary>
/// A tile of members that lately turned a point away. They tend to turn away the next, and stay good for that even once
/// evicted, since whatever evicts them dominates all that they do.
/// </summary>
internal sealed unsafe class Guards(NativeHeap heap, int objectives)
{
    private readonly double* _tile = new Rows<double>(heap, Dominance.Width).Filled(objectives).Data;
    private int _count;
    private int _next;

    // In its large callers the compiler would run out of budget for inlining, and leave the kernel as calls.
    [MethodImpl(MethodImplOptions.NoInlining)]
    public bool Cover(ReadOnlySpan<double> point)
    {
        fixed (double* values = point[..objectives])
        {
            return Dominance.MaskOfFew<Below>(_tile, _count, values, objectives) != 0;
        }
    }

    /// <summary>For when a member goes with nothing in its place.</summary>
    public void Clear() => _count = _next = 0;

    /// <summary>Takes a member whose values lie a stride apart.</summary>
    public void Post(double* member, int stride)
    {
        for (nint d = 0; d < objectives; d++)
        {
            _tile[(d * Dominance.Width) + _next] = member[d * stride];
        }

        _count = Math.Max(_count, _next + 1);
        _next = (_next + 1) & (Dominance.Width - 1);
    }
}
