using HpcMopso.Problems;

namespace HpcMopso;

/// <summary>A named output with limits. With no limit it is only recorded.</summary>
public sealed record Constraint
{
    /// <summary>
    /// Holds when lower − tolerance ≤ value ≤ upper + tolerance. The tolerance defaults to 1e-4 for equal limits, else
    /// to 0.
    /// </summary>
    public Constraint(
        string name,
        double lower = double.NegativeInfinity,
        double upper = double.PositiveInfinity,
        double? tolerance = null
    )
    {
        Name = Check.Name(name, "constraint");
        if (!(lower <= upper) || double.IsPositiveInfinity(lower) || double.IsNegativeInfinity(upper))
        {
            throw Check.Error($"constraint '{name}': no number lies within the limits [{lower}, {upper}]");
        }

        Lower = lower;
        Upper = upper;
        Tolerance = tolerance ?? (lower == upper ? 1e-4 : 0);
        Check.Range($"constraint '{name}': the tolerance", Tolerance, 0, double.MaxValue);
    }

    /// <summary>The name used in messages and tables.</summary>
    public string Name { get; }

    /// <summary>The least allowed value, or −∞.</summary>
    public double Lower { get; }

    /// <summary>The greatest allowed value, or +∞.</summary>
    public double Upper { get; }

    /// <summary>How far outside the limits a value may lie and still hold.</summary>
    public double Tolerance { get; }

    /// <summary>Whether it has a limit at all.</summary>
    public bool HasLimit => double.IsFinite(Lower) || double.IsFinite(Upper);

    /// <summary>The same limits on each entry of an array: name[0], name[1], … or name[0,0], name[0,1], ….</summary>
    public IReadOnlyList<Constraint> AsArray(params int[] shape) =>
        Array.ConvertAll(Shapes.NamesOf(Name, shape, Limits.Constraints), entry => new Constraint(
            entry,
            Lower,
            Upper,
            Tolerance
        ));

    /// <summary>How far a value lies beyond the limits and the tolerance; 0 when the constraint holds.</summary>
    public double Violation(double value)
    {
        if (value > Upper + Tolerance)
        {
            return value - (Upper + Tolerance);
        }

        return value < Lower - Tolerance ? Lower - Tolerance - value : 0;
    }

    /// <summary>The entry of an array that is farthest beyond the limits, or nearest to one.</summary>
    internal double Worst(double[] entries)
    {
        (double least, double most) = (entries.Min(), entries.Max());
        bool isLeast = double.IsFinite(Lower) && (!double.IsFinite(Upper) || Lower - least > most - Upper);
        return isLeast ? least : most;
    }

    internal string Describe() =>
        FormattableString.Invariant($"'{Name}' (in [{Lower}, {Upper}], tolerance {Tolerance})");
}
