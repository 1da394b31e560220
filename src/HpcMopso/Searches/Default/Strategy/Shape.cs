using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Default.Strategy;

/// <summary>The covariance C of a Gaussian's steps, and a factor L with L·Lᵀ = C. Its variances average 1.</summary>
internal abstract class Shape
{
    /// <summary>Above this many axes, a full matrix is too slow both to compute and to learn.</summary>
    private const int MostCoupled = 64;

    /// <summary>Keeps C positive definite where the steps have no room in some direction.</summary>
    protected const double LeastVariance = 1e-14;

    /// <summary>How many times as fast as a full matrix it can be learnt.</summary>
    public abstract double Pace { get; }

    /// <summary>C, row by row.</summary>
    protected abstract double[] Entries { get; }

    public static Shape Of(int axes) => axes <= MostCoupled ? new FullShape(axes) : new DiagonalShape(axes);

    /// <summary>z becomes L·z.</summary>
    public abstract void Colour(Span<double> z);

    /// <summary>y becomes L⁻¹·y.</summary>
    public abstract void Whiten(Span<double> y);

    /// <summary>C += weight · y·yᵀ.</summary>
    public abstract void Add(double weight, ReadOnlySpan<double> y);

    public void Scale(double factor) => Dense.Scale(Entries, factor);

    /// <summary>After changes to C: divides it by its mean variance, which it returns, and renews L.</summary>
    public abstract double Refresh();

    public abstract void Persist(StateCodec state);
}
