using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Default.Strategy;

/// <summary>A variance for each axis (Ros and Hansen, 2008).</summary>
internal sealed class DiagonalShape(int n) : Shape
{
    private readonly double[] _deviations = [.. Enumerable.Repeat(1.0, n)];

    public override double Pace => (n + 2) / 3.0;

    protected override double[] Entries { get; } = [.. Enumerable.Repeat(1.0, n)];

    public override void Colour(Span<double> z)
    {
        for (int i = 0; i < n; i++)
        {
            z[i] *= _deviations[i];
        }
    }

    public override void Whiten(Span<double> y)
    {
        for (int i = 0; i < n; i++)
        {
            y[i] /= _deviations[i];
        }
    }

    public override void Add(double weight, ReadOnlySpan<double> y)
    {
        for (int i = 0; i < n; i++)
        {
            Entries[i] += weight * y[i] * y[i];
        }
    }

    public override double Refresh()
    {
        double variance = LeastVariance;
        foreach (double entry in Entries)
        {
            variance += Math.Max(entry, 0) / n;
        }

        for (int i = 0; i < n; i++)
        {
            Entries[i] = Math.Max(Entries[i] / variance, LeastVariance);
            _deviations[i] = Math.Sqrt(Entries[i]);
        }

        return variance;
    }

    public override void Persist(StateCodec state)
    {
        state.Items(Entries.AsSpan());
        StateCodec.Require(Values.Within(Entries, LeastVariance, 2 * n), "a variance");
        Array.ConvertAll(Entries, Math.Sqrt).CopyTo(_deviations, 0);
    }
}
