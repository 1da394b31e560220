namespace HpcMopso.Problems.Builtin;

/// <summary>Σf = 1/2, f ≥ 0.</summary>
internal sealed class SimplexFront(int objectives) : TrueFront(new double[objectives], Repeat(0.5, objectives))
{
    /// <summary>The projection lowers every coordinate by one shift and stops it at zero.</summary>
    private protected override double DistanceTo(ReadOnlySpan<double> point)
    {
        Span<double> sorted = stackalloc double[point.Length];
        point.CopyTo(sorted);
        sorted.Sort();
        double shift = double.NegativeInfinity;
        double sum = 0;
        double squares = 0;
        for (int kept = 1; kept <= sorted.Length; kept++)
        {
            sum += sorted[^kept];
            shift = Math.Max(shift, (sum - 0.5) / kept);
        }

        foreach (double value in point)
        {
            squares += Math.Min(value, shift) * Math.Min(value, shift);
        }

        return Math.Sqrt(squares);
    }

    private protected override double VolumeBelow(double[] reference) =>
        Product(reference) - Product([.. Enumerable.Range(1, reference.Length).Select(d => 0.5 / d)]);
}

/// <summary>Σf² = 1, f ≥ 0.</summary>
internal sealed class SphereFront(int objectives) : TrueFront(new double[objectives], Repeat(1, objectives))
{
    public static double FromOrthant(ReadOnlySpan<double> point)
    {
        double inside = 0;
        double outside = 0;
        double greatest = double.NegativeInfinity;
        foreach (double value in point)
        {
            inside += value > 0 ? value * value : 0;
            outside += value > 0 ? 0 : value * value;
            greatest = Math.Max(greatest, value);
        }

        double radial = Math.Sqrt(inside) - 1;
        return Math.Sqrt(outside + (greatest > 0 ? radial * radial : 1 - (2 * greatest)));
    }

    private protected override double DistanceTo(ReadOnlySpan<double> point) => FromOrthant(point);

    private protected override double VolumeBelow(double[] reference)
    {
        double orthant = 1;
        for (int d = reference.Length; d > 1; d -= 2)
        {
            orthant *= Math.PI / (2 * d);
        }

        return Product(reference) - orthant;
    }
}

/// <summary>The quarter circle f1 = f2, Σf² = 1.</summary>
internal sealed class ArcFront() : TrueFront(new double[3], [Math.Sqrt(0.5), Math.Sqrt(0.5), 1])
{
    private protected override double DistanceTo(ReadOnlySpan<double> point) =>
        double.Hypot(
            (point[0] - point[1]) * Math.Sqrt(0.5),
            SphereFront.FromOrthant([(point[0] + point[1]) * Math.Sqrt(0.5), point[2]])
        );

    private protected override double VolumeBelow(double[] reference) =>
        Product(reference) - ((reference[0] + reference[1]) * Math.PI / 4 * Math.Sqrt(0.5)) + (1.0 / 3);
}

/// <summary>
/// f2 = 1 − √f1 if convex, else f2 = 1 − f1² from f1 = start on. Both are the parabola (t, t²) in turned coordinates.
/// </summary>
internal sealed class ParabolaFront(bool convex, double start) : TrueFront([start, 0], [1, 1 - (start * start)])
{
    private protected override double DistanceTo(ReadOnlySpan<double> point)
    {
        (double a, double b) = convex ? (1 - point[1], point[0]) : (point[0], 1 - point[1]);

        // The slope of the squared distance is the cubic 2t³ + (1 − 2b)t − a. For t > 0 it rises beyond one turning
        // point, so the nearest point is the start or the root there.
        double low = Math.Clamp(Math.Sqrt(Math.Max(0, ((2 * b) - 1) / 6)), start, 1);
        double high = 1;
        for (int halving = 0; halving < 60; halving++)
        {
            double t = (low + high) / 2;
            bool belowRoot = (2 * t * t * t) + ((1 - (2 * b)) * t) < a;
            low = belowRoot ? t : low;
            high = belowRoot ? high : t;
        }

        return Math.Min(double.Hypot(high - a, (high * high) - b), double.Hypot(start - a, (start * start) - b));
    }

    private protected override double VolumeBelow(double[] reference) =>
        ((reference[0] - start) * reference[1]) - (convex ? 1.0 / 3 : 1 - start - ((1 - (start * start * start)) / 3));
}
