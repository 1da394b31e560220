using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Default.Strategy;

/// <summary>A whole matrix, which can follow a valley in any direction.</summary>
internal sealed class FullShape(int n) : Shape
{
    private readonly double[] _factor = Identity(n);

    public override double Pace => 1;

    /// <summary>Only the lower triangle is used.</summary>
    protected override double[] Entries { get; } = Identity(n);

    public override void Colour(Span<double> z)
    {
        for (int i = n - 1; i >= 0; i--)
        {
            z[i] = Dense.Dot(_factor.AsSpan(i * n, i + 1), z);
        }
    }

    public override void Whiten(Span<double> y) => Cholesky.SolveLower(_factor, n, y);

    public override void Add(double weight, ReadOnlySpan<double> y)
    {
        for (int i = 0; i < n; i++)
        {
            Dense.AddScaled(Entries.AsSpan(i * n), weight * y[i], y[..(i + 1)]);
        }
    }

    public override double Refresh()
    {
        double variance = 0;
        for (int i = 0; i < n; i++)
        {
            variance += Entries[(i * n) + i] / n;
        }

        Scale(1 / variance);
        for (int i = 0; i < n; i++)
        {
            Entries[(i * n) + i] += LeastVariance;
        }

        Entries.CopyTo(_factor, 0);
        if (variance > 0 && Cholesky.Factor(_factor, n))
        {
            return variance;
        }

        Identity(n).CopyTo(Entries, 0);
        Entries.CopyTo(_factor, 0);
        return 1;
    }

    public override void Persist(StateCodec state)
    {
        state.Items(Entries.AsSpan());
        Entries.CopyTo(_factor, 0);
        StateCodec.Require(Values.Within(Entries, -2 * n, 2 * n) && Cholesky.Factor(_factor, n), "a covariance");
    }

    private static double[] Identity(int n) =>
        [.. Enumerable.Range(0, n * n).Select(cell => cell % (n + 1) == 0 ? 1.0 : 0)];
}
