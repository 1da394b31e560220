namespace HpcMopso;

/// <summary>How sure a noisy run is of the rows of its <see cref="Result"/>.</summary>
public sealed class Uncertainty
{
    private readonly double[] _fError;
    private readonly double[] _gError;
    private readonly long[] _repeats;
    private readonly double[] _feasibleChance;

    internal Uncertainty(double[] fError, double[] gError, long[] repeats, double[] feasibleChance) =>
        (_fError, _gError, _repeats, _feasibleChance) = (fError, gError, repeats, feasibleChance);

    /// <summary>The objectives' standard errors, row-major. NaN while nothing is known of the noise.</summary>
    public ReadOnlySpan<double> FError => _fError;

    /// <summary>The same of the constraint values.</summary>
    public ReadOnlySpan<double> GError => _gError;

    /// <summary>How many results each row's design has.</summary>
    public ReadOnlySpan<long> Repeats => _repeats;

    /// <summary>For each row, the chance that its true constraint values keep their limits.</summary>
    public ReadOnlySpan<double> FeasibleChance => _feasibleChance;
}
