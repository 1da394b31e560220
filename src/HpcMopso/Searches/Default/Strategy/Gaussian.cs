using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Default.Strategy;

/// <summary>
/// The distribution of CMA-ES (Hansen, 2016), which learns its mean, its step size and its shape from ranked points.
/// They need not be as it drew them: a step that bounds or constraints have made too long is shortened (Hansen, 2011).
/// </summary>
internal sealed class Gaussian(int n)
{
    private const double LeastStep = 1e-16;
    private const double MostStep = 0.5;
    private readonly Shape _shape = Shape.Of(n);
    private readonly double[] _mean = new double[n];
    private readonly double[] _stepPath = new double[n];
    private readonly double[] _shapePath = new double[n];

    // One step in units of the step size, and the same whitened; then the weighted means of each.
    private readonly double[] _y = new double[n];
    private readonly double[] _z = new double[n];
    private readonly double[] _meanY = new double[n];
    private readonly double[] _meanZ = new double[n];
    private readonly Dictionary<int, Rates> _rates = [];

    // The last step that was drawn, in units of the step size.
    private readonly double[] _drawn = new double[n];
    private bool _mirrorIsDue;

    public ReadOnlySpan<double> Mean => _mean;

    /// <summary>The root mean square of a step along an axis.</summary>
    public double StepSize { get; private set; } = MostStep;

    public void Place(ReadOnlySpan<double> mean, double stepSize)
    {
        mean.CopyTo(_mean);
        StepSize = Math.Clamp(stepSize, LeastStep, MostStep);
        Array.Clear(_stepPath);
        Array.Clear(_shapePath);
    }

    /// <summary>Every second point mirrors the one before, so that chance cancels out of their comparison.</summary>
    public void Draw(Span<double> x, RandomStream random)
    {
        if (_mirrorIsDue)
        {
            Dense.Scale(_drawn, -1);
        }
        else
        {
            foreach (ref double value in _drawn.AsSpan())
            {
                value = random.Bell();
            }

            _shape.Colour(_drawn);
        }

        _mirrorIsDue = !_mirrorIsDue;
        _mean.CopyTo(x);
        Dense.AddScaled(x, StepSize, _drawn);
    }

    /// <summary>Learns from one generation.</summary>
    /// <param name="points">A generation of at least four.</param>
    /// <param name="order">Its rows, from the best.</param>
    public void Update(Rows<double> points, ReadOnlySpan<int> order)
    {
        if (!_rates.TryGetValue(order.Length, out Rates? rates))
        {
            rates = _rates[order.Length] = new Rates(n, order.Length, _shape.Pace);
        }

        Array.Clear(_meanY);
        Array.Clear(_meanZ);
        _shape.Scale(rates.Kept);
        for (int rank = 0; rank < order.Length; rank++)
        {
            Take(points.Row(order[rank]), rates.Weights[rank], rates.RankMu);
        }

        Dense.AddScaled(_mean, StepSize, _meanY);
        Values.Clip(_mean);
        double pathLength = Extend(_stepPath, rates.StepPath, rates.Parents, _meanZ);

        // While the step size lags behind, the long path would stretch the shape in its place.
        bool lagging = pathLength * pathLength >= n * (2 + (4.0 / (n + 1)));
        Extend(_shapePath, rates.ShapePath, lagging ? 0 : rates.Parents, _meanY);
        _shape.Add(rates.RankOne, _shapePath);

        double expectedLength = Math.Sqrt(n) * (1 - (0.25 / n));
        double growth = PortableMath.Exp(
            Math.Min(1, rates.StepPath / rates.Damping * ((pathLength / expectedLength) - 1))
        );
        double scale = Math.Sqrt(_shape.Refresh());
        Dense.Scale(_shapePath, 1 / scale);
        StepSize = Math.Clamp(StepSize * growth * scale, LeastStep, MostStep);
    }

    public void Persist(StateCodec state)
    {
        StepSize = state.Value(StepSize);
        state.Items(_mean.AsSpan());
        state.Items(_stepPath.AsSpan());
        state.Items(_shapePath.AsSpan());
        state.Items(_drawn.AsSpan());
        _mirrorIsDue = state.Flag(_mirrorIsDue);
        _shape.Persist(state);
        bool pathsAreSound = Values.Within([.. _stepPath, .. _shapePath, .. _drawn], -1e30, 1e30);
        StateCodec.Require(
            StepSize is >= LeastStep and <= MostStep && Values.InUnitCube(_mean) && pathsAreSound,
            "a distribution"
        );
    }

    /// <summary>
    /// Adds a step to a fading path, scaled so that random steps leave it standard normal. Returns its length.
    /// </summary>
    private static double Extend(double[] path, double rate, double parents, double[] step)
    {
        Dense.Scale(path, 1 - rate);
        Dense.AddScaled(path, Math.Sqrt(rate * (2 - rate) * parents), step);
        return Math.Sqrt(Dense.Dot(path, path));
    }

    private void Take(ReadOnlySpan<double> point, double weight, double rate)
    {
        point.CopyTo(_y);
        Dense.AddScaled(_y, -1, _mean);
        Dense.Scale(_y, 1 / StepSize);
        _y.CopyTo(_z, 0);
        _shape.Whiten(_z);
        double squaredLength = Dense.Dot(_z, _z);
        if (!(squaredLength > 1e-100))
        {
            return;
        }

        if (weight < 0)
        {
            _shape.Add(rate * weight * n / squaredLength, _y);
            return;
        }

        double longest = Math.Sqrt(n) + (2.0 * n / (n + 2));
        double shortened = Math.Min(1, longest / Math.Sqrt(squaredLength));
        Dense.AddScaled(_meanY, weight * shortened, _y);
        Dense.AddScaled(_meanZ, weight * shortened, _z);
        _shape.Add(rate * weight * shortened * shortened, _y);
    }
}
