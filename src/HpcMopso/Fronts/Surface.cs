using HpcMopso.Simd;

namespace HpcMopso.Fronts;

/// <summary>
/// Where most rows of a scaled front lie. With many objectives a row can be far behind its neighbours and still not be
/// dominated. A row's depth is its p-norm, for the p under which depths vary least, and it is compared with the depths
/// of the rows in the nearest directions.
/// </summary>
internal sealed class Surface
{
    private const int MostSampled = 600;
    private const int LeastRowsPerObjective = 10;
    private const int NeighboursPerObjective = 4;

    /// <summary>A row lags if it is this many times as deep as its neighbours' median.</summary>
    private const double Lag = 1.1;

    // As log₂ p: from a sharp knee, through a plane, to a box.
    private static readonly int[] s_shapes = [-2, -1, 0, 1, 2];

    private readonly int _shape;
    private readonly int _neighbours;
    private readonly double[][] _directions;
    private readonly double[] _depths;

    private Surface(double[][] sample, int objectives)
    {
        double Unevenness(int shape)
        {
            double[] depths = [.. sample.Select(row => Depth(row, shape)).Order()];
            return depths[depths.Length * 6 / 10] / depths[depths.Length / 10];
        }

        _shape = s_shapes.MinBy(Unevenness);
        _neighbours = Math.Min(sample.Length / 3, NeighboursPerObjective * objectives);
        _depths = Array.ConvertAll(sample, row => Depth(row, _shape));
        _directions = Array.ConvertAll(sample, row => Array.ConvertAll(row, value => value / Depth(row, shape: 1)));
    }

    public bool IsConcave => _shape > 0;

    /// <summary>Null with two objectives, where no row can lag, and with too few rows to tell.</summary>
    public static Surface? Through(double[] scaled, int objectives)
    {
        int count = scaled.Length / objectives;
        int size = Math.Min(count, MostSampled);
        double[][] sample =
        [
            .. Enumerable
                .Range(0, size)
                .Select(i => scaled.AsSpan((int)((long)i * count / size) * objectives, objectives).ToArray())
                .Where(row => row.Max() is > 1e-30 and <= 1),
        ];
        return objectives > 2 && sample.Length >= LeastRowsPerObjective * objectives
            ? new Surface(sample, objectives)
            : null;
    }

    public bool IsBehind(ReadOnlySpan<double> row)
    {
        var nearest = new PriorityQueue<double, double>();
        for (int i = 0; i < _directions.Length; i++)
        {
            double closeness = Dense.Dot(row, _directions[i]);
            if (nearest.Count < _neighbours)
            {
                nearest.Enqueue(_depths[i], closeness);
            }
            else
            {
                nearest.EnqueueDequeue(_depths[i], closeness);
            }
        }

        double depth = Depth(row, _shape);
        return 2 * nearest.UnorderedItems.Count(neighbour => depth > Lag * neighbour.Element) > _neighbours;
    }

    private static double Depth(ReadOnlySpan<double> row, int shape)
    {
        double sum = 0;
        foreach (double value in row)
        {
            sum += Raised(value, shape);
        }

        return Raised(sum, -shape);
    }

    /// <summary>The value to the power of 2 to the <paramref name="doublings"/>.</summary>
    private static double Raised(double value, int doublings)
    {
        for (int i = 0; i < Math.Abs(doublings); i++)
        {
            value = doublings > 0 ? value * value : Math.Sqrt(value);
        }

        return value;
    }
}
