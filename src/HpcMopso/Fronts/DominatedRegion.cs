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

    // By row, whether it has depths.
    private readonly bool[] _counted;

    /// <param name="points">Minimised, row-major.</param>
    /// <param name="reference">The far corner.</param>
    /// <param name="wanted">The rows to count. Those that are not inside the reference are struck from it.</param>
    public DominatedRegion(ReadOnlySpan<double> points, ReadOnlySpan<double> reference, bool[] wanted)
    {
        _objectives = reference.Length;
        _deepest = new double[_objectives];
        _counted = wanted;
        _depths = Depths(points, reference);
        _unbounded = _deepest.Contains(double.PositiveInfinity);
        for (int d = 0; d < _objectives && !_depths.IsEmpty && !_unbounded; d++)
        {
            int exponent = Math.ILogB(_deepest[d]);
            _deepest[d] = Math.ScaleB(_deepest[d], -exponent);
            _exponent += exponent + 1;
            Scale(d, -exponent);
        }
    }

    private double Box => _deepest.Aggregate((a, b) => a * b);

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

        double[] negated = new double[_depths.Length];
        Dense.Scale(_depths.Span, -1, negated);
        var tree = new BoxTree(negated, _objectives);
        double[] sample = new double[_objectives];
        var random = new RandomStream(seed);
        long hits = 0;
        for (long i = 0; i < samples; i++)
        {
            hits += tree.Covers(DrawNegated(sample, random)) ? 1 : 0;
        }

        // One imagined hit and one miss keep the error from reading 0 when all samples agree.
        double share = (hits + 1.0) / (samples + 2.0);
        return new VolumeEstimate(
            Math.ScaleB(Box * hits / samples, _exponent),
            Math.ScaleB(Box * Math.Sqrt(share * (1 - share) / samples), _exponent),
            samples
        );
    }

    /// <summary>The volume of the first rows, for each of some ascending counts.</summary>
    public double[] Growth(int[] counts, int samples)
    {
        int[] boxes = Array.ConvertAll(counts, count => _counted.AsSpan(0, count).Count(true));
        using var heap = new NativeHeap();
        double[] volumes =
            _objectives <= 3
                ? new StaircaseVolume(heap, _depths.Length / _objectives).Growth(_depths.Span, _objectives, boxes)
                : EstimatedGrowth(heap, boxes, samples);
        return Array.ConvertAll(volumes, volume => Math.ScaleB(volume, _exponent));
    }

    private double[] EstimatedGrowth(NativeHeap heap, int[] boxes, int samples)
    {
        var archive = new LinkedArchive(heap, _objectives);
        var random = new RandomStream(1);
        List<double[]> uncovered =
        [
            .. Enumerable.Range(0, samples).Select(_ => DrawNegated(new double[_objectives], random)),
        ];
        double[] volumes = new double[boxes.Length];
        for (int i = 0, added = 0; i < boxes.Length; added = boxes[i++])
        {
            AddNegated(archive, _depths.Span[(added * _objectives)..(boxes[i] * _objectives)]);
            uncovered.RemoveAll(sample => archive.Covers(sample));
            volumes[i] = Box * (samples - uncovered.Count) / samples;
        }

        return volumes;
    }

    /// <summary>An archive minimises, and a deeper box is a better one.</summary>
    private void AddNegated(LinkedArchive archive, ReadOnlySpan<double> depths)
    {
        double[] negated = new double[_objectives];
        for (int start = 0; start < depths.Length; start += _objectives)
        {
            depths.Slice(start, _objectives).CopyTo(negated);
            Dense.Scale(negated, -1);
            archive.Add(negated, 0);
        }
    }

    private double[] DrawNegated(double[] sample, RandomStream random)
    {
        for (int d = 0; d < sample.Length; d++)
        {
            sample[d] = -_deepest[d] * random.Uniform();
        }

        return sample;
    }

    /// <summary>Of the wanted points that are inside the reference. It notes the deepest.</summary>
    private Memory<double> Depths(ReadOnlySpan<double> points, ReadOnlySpan<double> reference)
    {
        int m = _objectives;
        Memory<double> table = HugePages.NewTable(_counted.AsSpan().Count(true) * m);
        Span<double> rest = table.Span;
        for (int row = 0; row < _counted.Length; row++)
        {
            bool inside = _counted[row];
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

            _counted[row] = inside;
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
