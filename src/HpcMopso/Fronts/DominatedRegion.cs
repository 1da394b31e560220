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
    private readonly double[] _depths;
    private readonly double[] _deepest;
    private readonly int _objectives;
    private readonly int _exponent;
    private readonly bool _unbounded;

    public DominatedRegion(ReadOnlySpan<double> points, ReadOnlySpan<double> reference)
    {
        int m = reference.Length;
        _objectives = m;
        int count = 0;
        bool[] keep = new bool[points.Length / m];
        NonDominatedFilter.Mark(points, m, keep);
        double[] depths = new double[keep.AsSpan().Count(true) * m];
        _deepest = new double[m];
        for (int row = 0; row < keep.Length; row++)
        {
            bool inside = keep[row];
            for (int d = 0; inside && d < m; d++)
            {
                // Halves, so that the difference cannot overflow.
                double depth = (reference[d] / 2) - (points[(row * m) + d] / 2);
                depths[(count * m) + d] = depth;
                inside = depth > 0;
            }

            count += inside ? 1 : 0;
        }

        _depths = depths[..(count * m)];
        _unbounded = _depths.Contains(double.PositiveInfinity);
        for (int d = 0; d < m && count > 0 && !_unbounded; d++)
        {
            double deepest = Enumerable.Range(0, count).Max(row => _depths[(row * _objectives) + d]);
            int exponent = Math.ILogB(deepest);
            _deepest[d] = Math.ScaleB(deepest, -exponent);
            _exponent = _exponent + exponent + 1;
            for (int cell = d; cell < _depths.Length; cell += m)
            {
                _depths[cell] = Math.ScaleB(_depths[cell], -exponent);
            }
        }
    }

    public double Exact(long workLimit) =>
        _unbounded
            ? double.PositiveInfinity
            : Math.ScaleB(
                new ExactVolume(_depths.Length / _objectives, _objectives, workLimit).Of(_depths, _objectives),
                _exponent
            );

    /// <summary>Samples the bounding box uniformly.</summary>
    public VolumeEstimate Estimate(long samples, ulong seed)
    {
        if (_unbounded || _depths.Length == 0)
        {
            return new VolumeEstimate(Exact(0), 0, 0);
        }

        using var heap = new NativeHeap();
        var archive = new LinkedArchive(heap, _objectives);
        double[] negated = Array.ConvertAll(_depths, depth => -depth);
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
}
