using HpcMopso.Problems;

namespace HpcMopso;

/// <summary>
/// lower ≤ Σ coefficient · value ≤ upper. Every point that is handed out satisfies it, up to rounding.
/// </summary>
public sealed class LinearConstraint
{
    /// <param name="coefficients">One for each variable. Those of choices and permutations must be 0.</param>
    /// <param name="lower">The least sum, or −∞.</param>
    /// <param name="upper">The greatest sum, or +∞. If it equals the least, this is an equality.</param>
    public LinearConstraint(
        IEnumerable<double> coefficients,
        double lower = double.NegativeInfinity,
        double upper = double.PositiveInfinity
    )
    {
        Row = [.. coefficients.Take(Limits.Variables + 1)];
        if (!Row.All(double.IsFinite))
        {
            throw Check.Error($"a linear constraint's coefficients must be finite numbers");
        }

        if (!(lower <= upper) || double.IsPositiveInfinity(lower) || double.IsNegativeInfinity(upper))
        {
            throw Check.Error($"no number lies within a linear constraint's limits [{lower}, {upper}]");
        }

        Lower = lower;
        Upper = upper;
    }

    /// <summary>One for each variable.</summary>
    public IReadOnlyList<double> Coefficients => Row.AsReadOnly();

    /// <summary>The least sum, or −∞.</summary>
    public double Lower { get; }

    /// <summary>The greatest sum, or +∞.</summary>
    public double Upper { get; }

    internal double[] Row { get; }

    internal string Describe(IReadOnlyList<Variable> variables)
    {
        IEnumerable<string> terms =
            from term in Row.Zip(variables)
            where term.First != 0
            select FormattableString.Invariant($"{term.First} '{term.Second.Name}'");
        return FormattableString.Invariant($"{string.Join(" + ", terms)} in [{Lower}, {Upper}]");
    }
}
