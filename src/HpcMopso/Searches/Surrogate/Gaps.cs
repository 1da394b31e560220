using HpcMopso.Problems;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Surrogate;

/// <summary>
/// Extends any set of points towards a Latin hypercube. A new point lies in one of the emptiest parts of each axis, and
/// of some such points it is the farthest from the others.
/// </summary>
internal sealed class Gaps(SearchSpace space, RandomStream random)
{
    /// <summary>
    /// The cost of a point grows with the number of others, so beyond this many they are left to chance.
    /// </summary>
    public const int MostPoints = 1024;

    private const int MostCandidates = 12;
    private const int WorkForCandidates = 1200;

    /// <param name="unit">Takes the new point.</param>
    /// <param name="others">The points so far.</param>
    /// <param name="parts">How many equal parts an axis has, unless its variable has fewer values.</param>
    public void Fill(Span<double> unit, List<double[]> others, int parts)
    {
        int[] cells = [.. Enumerable.Range(0, space.Axes).Select(axis => (int)Math.Min(parts, space.SizeOf(axis)))];
        int[][] emptiest = [.. cells.Select((count, axis) => Emptiest(axis, others, count))];
        double[] candidate = new double[space.Axes];
        double widest = double.NegativeInfinity;
        for (int left = Math.Clamp(WorkForCandidates / Math.Max(1, space.Axes), 1, MostCandidates); left > 0; left--)
        {
            for (int axis = 0; axis < space.Axes; axis++)
            {
                candidate[axis] =
                    (emptiest[axis][random.Below(emptiest[axis].Length)] + random.Uniform()) / cells[axis];
            }

            space.Snap(candidate);
            bool isInside = space.Region?.Enter(candidate, random) ?? true;
            double gap = isInside ? GapAround(candidate, others) * Inwardness(candidate) : -1;
            if (gap > widest)
            {
                widest = gap;
                candidate.CopyTo(unit);
            }
        }
    }

    private static int[] Emptiest(int axis, List<double[]> points, int cells)
    {
        int[] counts = new int[cells];
        points.ForEach(point => counts[Math.Clamp((int)(point[axis] * cells), 0, cells - 1)]++);
        int least = counts.Min();
        return [.. Enumerable.Range(0, cells).Where(cell => counts[cell] == least)];
    }

    /// <summary>
    /// Moving a point into the linear constraints often puts it on a bound, and those must not take over.
    /// </summary>
    private double Inwardness(double[] point)
    {
        const double Rim = 0.01;
        int onBounds = space.Region == null ? 0 : point.Count(share => share is < Rim or > 1 - Rim);
        return 1.0 / (1 + (3 * onBounds));
    }

    private double GapAround(double[] point, List<double[]> others) =>
        others.Select(other => space.SquaredDistance(point, other)).DefaultIfEmpty().Min();
}
