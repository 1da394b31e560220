using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Fronts;

/// <summary>
/// The region between a set of points and a reference point. Each point is stored as its depth below the reference,
/// scaled by a power of two for each objective. That is exact, and keeps values like 1e308 from overflowing on the way.
/// </summary>
internal sealed class DominatedRegion
{
    private readonly Memory<double> _depths;
    private readonly double[] _deepest;
    private readonly int _objectives;
    private readonly int _exponent;
    private readonly bool _unbounded;

    public DominatedRegion(ReadOnlySpan<double> points, ReadOnlySpan<double> reference)
    {
        _objectives = reference.Length;
        _deepest = new double[_objectives];
        _depths = DepthsOfFront(points, reference);
        _unbounded = _deepest.Contains(double.PositiveInfinity);
        for (int d = 0; d < _objectives && !_depths.IsEmpty && !_unbounded; d++)
        {
            int exponent = Math.ILogB(_deepest[d]);
            _deepest[d] = Math.ScaleB(_deepest[d], -exponent);
            _exponent += exponent + 1;
            Scale(d, -exponent);
        }
    }

    public double Exact(long workLimit)
    {
        if (_unbounded)
        {
            return double.PositiveInfinity;
        }

        using var heap = new NativeHeap();
        var volume = new ExactVolume(heap, _depths.Length / _objectives, _objectives, workLimit);
        return Math.ScaleB(volume.Of(_depths.Span, _objectives), _exponent);
    }

    /// <summary>Samples the bounding box uniformly.</summary>
    public VolumeEstimate Estimate(long samples, ulong seed)
    {
        if (_unbounded || _depths.Length == 0)
        {
            return new VolumeEstimate(Exact(0), 0, 0);
        }

        using var heap = new NativeHeap();
        var archive = new LinkedArchive(heap, _objectives);
        double[] negated = Array.ConvertAll(_depths.ToArray(), depth => -depth);
        double[] sample = new double[_objectives];
        for (int start = 0; start < negated.Length; start += _objectives)
        {
            archive.Add(negated.AsSpan(start, _objectives), 0);
        }

        var random = new RandomStream(seed);
        long hits = 0;
        for (long i = 0; i < samples; i++)
        {
            for (int d = 0; d < sample.Length; d++)
            {
                sample[d] = -_deepest[d] * random.Uniform();
            }

            hits += archive.Covers(sample) ? 1 : 0;
        }

        // One imagined hit and one miss keep the error from reading 0 when all samples agree.
        double box = _deepest.Aggregate((a, b) => a * b);
        double share = (hits + 1.0) / (samples + 2.0);
        return new VolumeEstimate(
            Math.ScaleB(box * hits / samples, _exponent),
            Math.ScaleB(box * Math.Sqrt(share * (1 - share) / samples), _exponent),
            samples
        );
    }

    /// <summary>Of the non-dominated points that are inside the reference. It notes the deepest.</summary>
    private Memory<double> DepthsOfFront(ReadOnlySpan<double> points, ReadOnlySpan<double> reference)
    {
        int m = _objectives;
        bool[] keep = new bool[points.Length / m];
        NonDominatedFilter.Mark(points, m, keep);
        Memory<double> table = HugePages.NewTable(keep.AsSpan().Count(true) * m);
        Span<double> rest = table.Span;
        for (int row = 0; row < keep.Length; row++)
        {
            bool inside = keep[row];
            for (int d = 0; inside && d < m; d++)
            {
                // Halves, so that the difference cannot overflow.
                rest[d] = (reference[d] / 2) - (points[(row * m) + d] / 2);
                inside = rest[d] > 0;
            }

            for (int d = 0; inside && d < m; d++)
            {
                _deepest[d] = double.MaxNative(_deepest[d], rest[d]);
            }

            rest = inside ? rest[m..] : rest;
        }

        return table[..^rest.Length];
    }

    /// <summary>In two steps, since the whole factor may be beyond a double.</summary>
    private void Scale(int d, int exponent)
    {
        double first = Math.ScaleB(1, exponent / 2);
        double second = Math.ScaleB(1, exponent - (exponent / 2));
        Span<double> depths = _depths.Span;
        for (int cell = d; cell < depths.Length; cell += _objectives)
        {
            depths[cell] = depths[cell] * first * second;
        }
    }
}
