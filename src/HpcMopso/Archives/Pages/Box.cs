using System.Runtime.CompilerServices;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Archives.Pages;

/// <summary>The least and the greatest value of each objective among some points.</summary>
internal readonly unsafe struct Box
{
    private readonly double* _lows;
    private readonly double* _highs;
    private readonly int _objectives;

    public Box(NativeHeap heap, int objectives)
    {
        _lows = (double*)heap.Allocate(2L * objectives * sizeof(double));
        _highs = _lows + objectives;
        _objectives = objectives;
        Clear();
    }

    public void Clear()
    {
        new Span<double>(_lows, _objectives).Fill(double.PositiveInfinity);
        new Span<double>(_highs, _objectives).Fill(double.NegativeInfinity);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Include(ReadOnlySpan<double> point)
    {
        for (int d = 0; d < point.Length; d++)
        {
            _lows[d] = double.MinNative(_lows[d], point[d]);
            _highs[d] = double.MaxNative(_highs[d], point[d]);
        }
    }

    /// <summary>Whether any of it lies on that side of a point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Reaches<TSide>(ReadOnlySpan<double> point)
        where TSide : struct, ISide => Dominance.IsOn<TSide>(TSide.IsBelow ? _lows : _highs, point);

    /// <summary>How far it would have to grow to hold a point, in shares of its own sides. It may be NaN.</summary>
    public double Distance(ReadOnlySpan<double> point)
    {
        double sum = 0;
        for (int d = 0; d < point.Length; d++)
        {
            double gap = double.MaxNative(_lows[d] - point[d], point[d] - _highs[d]);
            sum += gap > 0 ? gap / (_highs[d] - _lows[d]) : 0;
        }

        return sum;
    }
}
