using HpcMopso.Fronts;
using HpcMopso.Problems;
using HpcMopso.Simd;

namespace HpcMopso;

/// <summary>The two generational distances in use.</summary>
public enum GdForm
{
    /// <summary>√(Σd²/n), equation 7 of the paper.</summary>
    RootMeanSquare = 0,

    /// <summary>√(Σd²)/n, which the paper's tables use. A larger set lowers it for free.</summary>
    VanVeldhuizen = 1,
}

/// <summary>
/// Measures of a front. None of them scales the objectives, and reference points keep the user's signs.
/// </summary>
public static class Indicators
{
    /// <summary>
    /// Some seconds of work, counted in comparisons so that the outcome is the same on every machine.
    /// </summary>
    public static long DefaultWorkLimit => 3_000_000_000;

    /// <summary>
    /// The exact volume that the points dominate, up to a finite reference point. Points not strictly better than it
    /// add nothing.
    /// </summary>
    /// <exception cref="TimeoutException">With more than three objectives, the work limit was passed.</exception>
    public static double Hypervolume(
        this PointSet points,
        ReadOnlySpan<double> reference,
        long workLimit = long.MaxValue
    ) => Region(points, points.Minimized, reference).Exact(workLimit);

    /// <summary>A seeded Monte Carlo estimate of the hypervolume.</summary>
    public static VolumeEstimate EstimateHypervolume(
        this PointSet points,
        ReadOnlySpan<double> reference,
        long samples = 1_000_000,
        ulong seed = 1
    )
    {
        Check.Range("the number of samples", samples, 1, 1e10);
        return Region(points, points.Minimized, reference).Estimate(samples, seed);
    }

    /// <summary>
    /// The hypervolume of the first rows, for each of some ascending counts. It is exact up to three objectives, and
    /// above that an estimate from one set of samples, so it never falls. Rows that are not finite add nothing.
    /// </summary>
    public static double[] HypervolumeGrowth(
        this PointSet points,
        ReadOnlySpan<double> reference,
        int[] counts,
        int samples = 5000
    )
    {
        Check.Range("the number of samples", samples, 1, 1e6);
        if (!counts.SequenceEqual(counts.Order()) || counts.Any(count => count < 0 || count > points.Count))
        {
            throw Check.Error($"the counts must ascend, from 0 up to at most {points.Count}");
        }

        bool[] finite = new bool[points.Count];
        for (int row = 0; row < finite.Length; row++)
        {
            finite[row] = Values.Within(points.Row(row), double.MinValue, double.MaxValue);
        }

        return new DominatedRegion(points.Minimized, Minimized(points, reference), finite).Growth(counts, samples);
    }

    /// <summary>V(A, B): the volume that these points dominate and the other set does not.</summary>
    public static double ExclusiveVolume(
        this PointSet points,
        PointSet other,
        ReadOnlySpan<double> reference,
        long workLimit = long.MaxValue
    )
    {
        RequireAlike(points, other);
        return Math.Max(
            0,
            Region(points, [.. points.Minimized, .. other.Minimized], reference).Exact(workLimit)
                - Baseline(other, reference, workLimit)
        );
    }

    /// <summary>V_P: the hypervolume as a share of a reference front's.</summary>
    public static double VolumeShare(
        this PointSet points,
        PointSet front,
        ReadOnlySpan<double> reference,
        long workLimit = long.MaxValue
    )
    {
        RequireAlike(points, front);
        double whole = Baseline(front, reference, workLimit);
        return whole > 0
            ? points.Hypervolume(reference, workLimit) / whole
            : throw Check.Error($"the reference front dominates no volume up to that reference point");
    }

    /// <summary>
    /// V_P: the hypervolume as a share of a true front's, in a box of <paramref name="scale"/> times that front's
    /// extent.
    /// </summary>
    public static double TrueVolumeShare(
        this PointSet points,
        TrueFront front,
        double scale = 1,
        long workLimit = long.MaxValue
    )
    {
        RequireAlike(points, front);
        return points.Hypervolume(front.Reference(scale), workLimit) / front.Hypervolume(scale);
    }

    /// <summary>GD: how far the points are from their nearest neighbours in a reference front.</summary>
    public static double GenerationalDistance(
        this PointSet points,
        PointSet front,
        GdForm form = GdForm.RootMeanSquare
    ) => Combine(Gaps<SquaredGap>(points, front), form);

    /// <summary>GD against a true front.</summary>
    public static double TrueGenerationalDistance(
        this PointSet points,
        TrueFront front,
        GdForm form = GdForm.RootMeanSquare
    ) => Combine([.. points.Distances(front).Select(d => d * d)], form);

    /// <summary>Each point's distance to a true front.</summary>
    public static double[] Distances(this PointSet points, TrueFront front)
    {
        RequireAlike(points, front);
        return [.. Enumerable.Range(0, points.Count).Select(row => front.Distance(points.Row(row)))];
    }

    /// <summary>IGD: the mean distance from a reference front's points to their nearest neighbours here.</summary>
    public static double InvertedGenerationalDistance(this PointSet points, PointSet front) =>
        Gaps<SquaredGap>(front, points).Average(Math.Sqrt);

    /// <summary>
    /// IGD+ of Ishibuchi and others (2015): IGD over only the objectives in which the neighbour is worse.
    /// </summary>
    public static double InvertedGenerationalDistancePlus(this PointSet points, PointSet front) =>
        Gaps<SquaredExcess>(front, points).Average(Math.Sqrt);

    /// <summary>
    /// The least amount by which every objective must improve for the points to weakly dominate a reference front.
    /// </summary>
    public static double AdditiveEpsilon(this PointSet points, PointSet front)
    {
        RequireMeasurable(front, points);
        double greatest = double.NegativeInfinity;
        for (int row = 0; row < front.Count; row++)
        {
            greatest = Math.Max(greatest, points.Tree.Least<GreatestExcess>(front.Row(row), enough: greatest));
        }

        return greatest;
    }

    private static DominatedRegion Region(PointSet points, double[] minimized, ReadOnlySpan<double> reference)
    {
        double[] corner = Minimized(points, reference);
        bool[] front = new bool[minimized.Length / points.Objectives];
        if (points.IsFront && minimized == points.Minimized)
        {
            Array.Fill(front, true);
        }
        else
        {
            NonDominatedFilter.Mark(minimized, points.Objectives, front);
        }

        return new DominatedRegion(minimized, corner, front);
    }

    private static double[] Minimized(PointSet points, ReadOnlySpan<double> reference)
    {
        if (reference.Length != points.Objectives || !Values.Within(reference, double.MinValue, double.MaxValue))
        {
            string given = string.Join(", ", reference.ToArray().Take(20));
            throw Check.Error($"the reference point must be {points.Objectives} finite numbers, but is ({given})");
        }

        return points.Senses.Flipped(reference);
    }

    private static double Baseline(PointSet other, ReadOnlySpan<double> reference, long workLimit)
    {
        double volume = other.Hypervolume(reference, workLimit);
        return double.IsFinite(volume)
            ? volume
            : throw Check.Error($"the second front's hypervolume is infinite, so nothing can be compared with it");
    }

    private static double Combine(double[] squares, GdForm form)
    {
        Check.Range("the form of GD", (int)form, 0, (int)GdForm.VanVeldhuizen);
        Check.Positive("the number of points", squares.Length);
        return form == GdForm.RootMeanSquare ? Math.Sqrt(squares.Average()) : Math.Sqrt(squares.Sum()) / squares.Length;
    }

    private static double[] Gaps<TGap>(PointSet queries, PointSet targets)
        where TGap : struct, IGap
    {
        RequireMeasurable(queries, targets);
        double[] gaps = new double[queries.Count];
        foreach (int row in queries.Tree.Order)
        {
            gaps[row] = targets.Tree.Least<TGap>(queries.Row(row));
        }

        return gaps;
    }

    private static void RequireMeasurable(PointSet queries, PointSet targets)
    {
        RequireAlike(queries, targets);
        Check.Positive("the number of points in each front", Math.Min(queries.Count, targets.Count));
    }

    private static void RequireAlike(PointSet points, TrueFront front) =>
        RequireAlike(points, new PointSet([], front.Ideal.Count));

    private static void RequireAlike(PointSet a, PointSet b)
    {
        if (!a.Senses.SameAs(b.Senses))
        {
            string sizes = $"they have {a.Objectives} and {b.Objectives} objectives";
            throw Check.Error($"the fronts must have the same objectives and directions; {sizes}");
        }
    }
}
