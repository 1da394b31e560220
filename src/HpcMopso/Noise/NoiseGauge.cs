using HpcMopso.Memory;

namespace HpcMopso.Noise;

/// <summary>A running guess at one output's noise, from the latest replicates. They lie where the search is.</summary>
internal sealed class NoiseGauge
{
    private const int Window = 96;

    /// <summary>It is read again after each of this many replicates, and then whenever the window is new.</summary>
    private const int FirstReadings = 32;

    /// <summary>So that a penalty cannot pass for noise, residuals count up to this many upper quartiles.</summary>
    private const double Reach = 5;

    private readonly double[] _residuals = new double[Window];
    private long _count;

    /// <summary>The deviation of one result.</summary>
    public double Deviation { get; private set; }

    /// <summary>Whether two results for one design have ever differed.</summary>
    public bool HasSeenNoise { get; private set; }

    /// <summary>Whether there have been replicates, and all agreed.</summary>
    public bool SeemsExact => _count > 0 && !HasSeenNoise;

    /// <summary>NaN is passed over.</summary>
    public void Add(double residual)
    {
        if (double.IsNaN(residual))
        {
            return;
        }

        _residuals[_count++ % Window] = residual;
        HasSeenNoise |= residual > 0;
        if (HasSeenNoise && (_count <= FirstReadings || _count % Window == 0 || (Deviation == 0 && residual > 0)))
        {
            Deviation = RootMeanSquare(_residuals.AsSpan(0, (int)Math.Min(_count, Window)));
        }
    }

    public void CopyTo(NoiseGauge other)
    {
        _residuals.CopyTo(other._residuals, 0);
        (other._count, other.Deviation, other.HasSeenNoise) = (_count, Deviation, HasSeenNoise);
    }

    public void Persist(StateCodec state)
    {
        state.Items(_residuals.AsSpan());
        _count = state.Value(_count);
        Deviation = state.Value(Deviation);
        HasSeenNoise = state.Flag(HasSeenNoise);
        bool areSound = _residuals.Append(Deviation).All(value => value is >= 0 and <= double.MaxValue);
        StateCodec.Require(_count >= 0 && areSound, "the noise");
    }

    private static double RootMeanSquare(ReadOnlySpan<double> residuals)
    {
        Span<double> sorted = stackalloc double[residuals.Length];
        residuals.CopyTo(sorted);
        sorted.Sort();
        ReadOnlySpan<double> positive = sorted[sorted.Count(0.0)..];
        if (positive.IsEmpty)
        {
            return 0;
        }

        double quartile = positive[(positive.Length - 1) * 3 / 4];
        double sum = 0;
        foreach (double residual in positive)
        {
            double share = Math.Min(residual / quartile, Reach);
            sum += share * share;
        }

        return Math.Min(quartile * Math.Sqrt(sum / residuals.Length), double.MaxValue);
    }
}
