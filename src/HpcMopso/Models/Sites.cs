using HpcMopso.Simd;

namespace HpcMopso.Models;

/// <summary>
/// Expectation propagation (Minka, 2001). The knowledge that a value is above or below 0 is replaced by a measurement
/// with normal noise, its site, that says about as much.
/// </summary>
internal sealed class Sites
{
    private const int Sweeps = 3;
    private const double LeastPrecision = 1e-6;

    /// <summary>A point that is more deviations than this on the wrong side counts as only so far.</summary>
    private const double Farthest = 6;

    private readonly int _count;
    private readonly int _stride;
    private readonly double[] _covariance;
    private readonly double[] _means;
    private readonly double[] _column;
    private readonly double[] _precisions;

    // Each site's mean times its precision.
    private readonly double[] _pulls;

    /// <summary>Begins with the kernel's prior, and a level that is about as uncertain.</summary>
    public Sites(Kernel kernel, PointColumns points)
    {
        _count = points.Count;
        _stride = PointColumns.Padded(_count);
        _covariance = GC.AllocateUninitializedArray<double>(_count * _stride);
        (_means, _column) = (new double[_count], new double[_count]);
        (_precisions, _pulls) = (new double[_count], new double[_count]);
        for (int i = 0; i < _count; i++)
        {
            Span<double> row = _covariance.AsSpan(i * _stride, PointColumns.Padded(i + 1));
            kernel.Row(points[i], points, row);
            row[i] = kernel.Variance * (1 + kernel.NoiseShare);
            foreach (ref double cell in row)
            {
                cell += kernel.Variance;
            }
        }
    }

    public Belief this[int point] => new(_pulls[point] / _precisions[point], 1 / _precisions[point]);

    /// <summary>The sum of the logarithms of the chances that the other points give each point's sign.</summary>
    public double LeftOutLikelihood { get; private set; }

    /// <summary>Takes a point's value as all but known.</summary>
    public void Fix(int point, Belief value) => Replace(point, 1 / value.Variance, value.Mean / value.Variance);

    /// <summary>Finds the sites of the points whose sign is not 0.</summary>
    public void Settle(ReadOnlySpan<int> signs)
    {
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            LeftOutLikelihood = 0;
            for (int point = 0; point < _count; point++)
            {
                if (signs[point] != 0)
                {
                    Update(point, signs[point]);
                }
            }
        }
    }

    /// <summary>φ(z)/Φ(z), by Laplace's continued fraction for the tail, or nearer to 0 by its series.</summary>
    internal static double Hazard(double z)
    {
        const int Terms = 30;
        const double NearZero = 2.5;
        double distance = Math.Abs(z);
        double density = Density(z);
        if (distance < NearZero)
        {
            double series = 0;
            for (int k = Terms; k > 0; k--)
            {
                series = z * z * (1 + series) / ((2 * k) + 1);
            }

            return density / (0.5 + (density * z * (1 + series)));
        }

        double fraction = distance;
        for (int k = Terms; k > 0; k--)
        {
            fraction = distance + (k / fraction);
        }

        return z < 0 ? fraction : density / (1 - (density / fraction));
    }

    private static double Density(double z) => PortableMath.Exp(Math.Max(-z * z / 2, -600)) / Math.Sqrt(2 * Math.PI);

    /// <summary>Matches the moments of what all the other sites say of a point, cut off at 0.</summary>
    private void Update(int point, int sign)
    {
        double own = _covariance[point * (_stride + 1)];
        double precision = (1 / own) - _precisions[point];
        if (!(precision > 0 && own > 0))
        {
            Replace(point, Math.Max(_precisions[point], LeastPrecision), _pulls[point]);
            return;
        }

        double mean = ((_means[point] / own) - _pulls[point]) / precision;
        double deviation = 1 / Math.Sqrt(precision);
        double z = Math.Max(sign * mean / deviation, -Farthest);
        double hazard = Hazard(z);
        LeftOutLikelihood += PortableMath.Log(Density(z) / hazard);
        double shrinking = hazard * (hazard + z);
        double ofSite = Math.Max(precision * shrinking / (1 - shrinking), LeastPrecision);
        double value = sign * deviation * (z + (1 / (hazard + z)));
        Replace(point, ofSite, ofSite * value);
    }

    /// <summary>A change of rank one. Only the lower triangle is kept.</summary>
    private void Replace(int point, double precision, double pull)
    {
        for (int i = 0; i < _count; i++)
        {
            _column[i] = _covariance[(Math.Max(i, point) * _stride) + Math.Min(i, point)];
        }

        double added = precision - _precisions[point];
        double damping = 1 / (1 + (added * _column[point]));
        Dense.AddScaled(_means, (pull - _pulls[point] - (added * _means[point])) * damping, _column);
        for (int i = 0; i < _count && added != 0; i++)
        {
            Dense.AddScaled(_covariance.AsSpan(i * _stride), -added * damping * _column[i], _column.AsSpan(0, i + 1));
        }

        (_precisions[point], _pulls[point]) = (precision, pull);
    }
}
