using HpcMopso.Problems;
using HpcMopso.Simd;

namespace HpcMopso;

/// <summary>The Pareto front of a built-in problem, in closed form.</summary>
public abstract class TrueFront
{
    private protected TrueFront(double[] ideal, double[] nadir) =>
        (Ideal, Nadir) = (ideal.AsReadOnly(), nadir.AsReadOnly());

    /// <summary>The least value of each objective on the front.</summary>
    public IReadOnlyList<double> Ideal { get; }

    /// <summary>The greatest value of each objective on the front.</summary>
    public IReadOnlyList<double> Nadir { get; }

    /// <summary>The Euclidean distance from a point to the nearest point of the front, edges included.</summary>
    public double Distance(ReadOnlySpan<double> point)
    {
        Check.Length("the point", point.Length, 1, Ideal.Count);
        return Values.Within(point, -1e150, 1e150) ? DistanceTo(point) : double.PositiveInfinity;
    }

    /// <summary>
    /// The far corner of a box from the ideal point that is <paramref name="scale"/> times the front's extent, at least
    /// 1.
    /// </summary>
    public double[] Reference(double scale)
    {
        Check.Range("the box's scale", scale, 1, 1e6);
        return [.. Ideal.Zip(Nadir, (low, high) => high + ((scale - 1) * (high - low)))];
    }

    /// <summary>The volume that the front dominates within the box of <see cref="Reference"/>.</summary>
    public double Hypervolume(double scale) => VolumeBelow(Reference(scale));

    private protected static double[] Repeat(double value, int count) => [.. Enumerable.Repeat(value, count)];

    private protected static double Product(double[] values) => values.Aggregate((a, b) => a * b);

    private protected abstract double DistanceTo(ReadOnlySpan<double> point);

    private protected abstract double VolumeBelow(double[] reference);
}
