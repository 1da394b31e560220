using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Default;

/// <summary>
/// The matrix adaptation evolution strategy of Beyer and Sendhoff (2017), on the axes that have an order and more than
/// two values, and are no parents. A sample is mean + σ·M·z, where z follows from its serial number. It draws whenever
/// it is asked, and a generation is whatever results have come once there are enough.
/// </summary>
internal sealed class EvolutionStrategy
{
    private const double FirstStep = 0.25;

    /// <summary>From here on the moves do better, if the place is worth it.</summary>
    private const double LastStep = 0.005;
    private const double WidestStep = 0.5;

    /// <summary>Times the root of the number of axes.</summary>
    private const double MostGenerations = 19;

    /// <summary>Above this many axes, a matrix is too slow both to compute and to learn.</summary>
    private const int MostCoupled = 64;
    private const int LeastOffspring = 4;
    private const long NoSample = -1;

    private readonly RandomStream _random;
    private readonly int[] _axes;
    private readonly RankSum _results;
    private readonly double[] _others;
    private readonly double[] _mean;
    private readonly double[] _matrix;
    private readonly double[] _path;

    // A sample's z; the same times M; and the weighted mean of the better half's z.
    private readonly double[] _z;
    private readonly double[] _step;
    private readonly double[] _meanZ;
    private double _sigma;
    private int _offspring;
    private int _generation;
    private bool _meanIsDue;

    // The serial numbers of this generation's samples begin at the first.
    private long _first;
    private long _next;

    // The pair of samples that z and the step are of.
    private long _pair = long.MinValue;

    public EvolutionStrategy(SearchContext run)
    {
        _random = run.Random;
        _axes =
        [
            .. run
                .Space.Domains.Where(domain => domain.IsGraded)
                .SelectMany(domain => domain.AllAxes)
                .Where(axis => run.Space.Branches?.IsParent(axis) != true),
        ];
        _results = new RankSum(run.Heap, run.Objectives);
        _others = new double[run.Space.Axes];
        _matrix = new double[Axes <= MostCoupled ? Axes * Axes : 0];
        (_mean, _path) = (new double[Axes], new double[Axes]);
        (_z, _step, _meanZ) = (new double[Axes], new double[Axes], new double[Axes]);
    }

    public int Axes => _axes.Length;

    public bool HasBegun => _offspring > 0;

    public bool IsOver => _sigma < LastStep || _generation >= MostGenerations * Math.Sqrt(Axes);

    /// <summary>Starts anywhere, in a random direction of the objectives.</summary>
    /// <param name="others">A point, from which it takes the variables that it cannot search.</param>
    /// <param name="offspring">The least size of a generation.</param>
    /// <param name="ignoresConstraints">Whether it goes by the objectives alone.</param>
    public void Begin(ReadOnlySpan<double> others, int offspring, bool ignoresConstraints)
    {
        others.CopyTo(_others);
        _random.Fill(_mean);
        Array.Clear(_path);
        for (int cell = 0; cell < _matrix.Length; cell++)
        {
            _matrix[cell] = cell % (Axes + 1) == 0 ? 1 : 0;
        }

        _results.Aim(_random, ignoresConstraints);
        (_sigma, _offspring, _generation) = (FirstStep, Math.Max(LeastOffspring, offspring), 0);
        BeginGeneration(withMean: false);
    }

    /// <summary>
    /// Writes a point, and returns the number under which to <see cref="Take"/> its result. Once in each generation it
    /// is the mean, which tends to beat all samples.
    /// </summary>
    public long Next(Span<double> x)
    {
        long serial = _meanIsDue ? NoSample : _next++;
        double sigma = _meanIsDue ? 0 : _sigma * SignOf(serial);
        _meanIsDue = false;
        if (Draw(serial))
        {
            Transform(_z);
        }

        Values.Copy(_others, x);
        for (int i = 0; i < Axes; i++)
        {
            // Reflected, since nothing is learnt along an axis on which all samples are clipped.
            double value = Math.Abs(_mean[i] + (sigma * _step[i]));
            x[_axes[i]] = double.MinNative(value, 2 - value);
        }

        return serial;
    }

    /// <summary>A result that comes after its generation has ended is passed over.</summary>
    public void Take(long serial, in Score score)
    {
        if (serial >= _first && serial < _next)
        {
            _results.Add(serial, score);
        }
    }

    /// <summary>Learns from the results, if they make a generation. The rates are those of Hansen (2016).</summary>
    public void Advance()
    {
        if (!HasBegun || _results.Count < _offspring)
        {
            return;
        }

        double n = Axes;
        ReadOnlySpan<double> weights = _results.Weigh(out double parents);
        TakeSamples(weights, rate: Math.Min(0.25, (parents - 1.75 + (1 / parents)) / (((n + 2) * (n + 2)) + parents)));
        Transform(_meanZ);
        Dense.AddScaled(_mean, _sigma, _step);
        Values.Clip(_mean);

        double pathRate = (parents + 2) / (n + parents + 5);
        Dense.Scale(_path, 1 - pathRate);
        Dense.AddScaled(_path, Math.Sqrt(parents * pathRate * (2 - pathRate)), _meanZ);
        double excess = (Math.Sqrt(Dense.Dot(_path, _path) / n) / (1 - (0.25 / n))) - 1;
        double growth = PortableMath.Exp(Math.Min(1, excess * pathRate / (1 + pathRate)));
        double scale = _matrix.Length > 0 ? FollowPath(rate: 1 / (((n + 1.3) * (n + 1.3)) + parents)) : 1;
        _sigma = Math.Min(WidestStep, _sigma * growth * scale);
        _generation++;
        BeginGeneration(withMean: true);
    }

    public void Persist(StateCodec state)
    {
        _sigma = state.Value(_sigma);
        _offspring = state.Value(_offspring);
        _generation = state.Value(_generation);
        _meanIsDue = state.Flag(_meanIsDue);
        _first = state.Value(_first);
        _next = state.Value(_next);
        Array.ForEach([_others, _mean, _path, _matrix], values => state.Items(values.AsSpan()));
        _results.Persist(state);
        bool isBounded =
            Values.InUnitCube([_sigma, .. _others, .. _mean]) && Values.Within([.. _path, .. _matrix], -1e9, 1e9);
        StateCodec.Require(isBounded && (_offspring >= LeastOffspring || _sigma == 0), "an evolution strategy");
    }

    private void BeginGeneration(bool withMean)
    {
        _results.Clear();
        _meanIsDue = withMean;
        _first = (long)(_random.Next() >> 3) * 2;
        _next = _first;
        _pair = long.MinValue;
    }

    /// <summary>Every second sample mirrors the one before, so that chance cancels out of their comparison.</summary>
    private static int SignOf(long serial) => 1 - (2 * (int)(serial & 1));

    /// <summary>Makes z that of a sample's pair. Says whether that changed it.</summary>
    private bool Draw(long serial)
    {
        if (serial >> 1 == _pair)
        {
            return false;
        }

        _pair = serial >> 1;
        ulong key = RandomStream.Mix((ulong)_pair);
        Span<double> z = _z;
        for (int i = 0; i < z.Length; i++)
        {
            z[i] = RandomStream.KeyedBell(key, i);
        }

        return true;
    }

    /// <summary>The step becomes M·z.</summary>
    private void Transform(ReadOnlySpan<double> z)
    {
        if (_matrix.Length == 0)
        {
            z.CopyTo(_step);
            return;
        }

        Span<double> step = _step;
        for (int row = 0; row < step.Length; row++)
        {
            step[row] = Dense.Dot(z, _matrix.AsSpan(row * step.Length));
        }
    }

    /// <summary>Finds the mean z, and stretches M along the better samples and shrinks it along the rest.</summary>
    private void TakeSamples(ReadOnlySpan<double> weights, double rate)
    {
        Array.Clear(_meanZ);
        double weightOfPair = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            long serial = _results.Serial(i);
            Draw(serial);
            Dense.AddScaled(_meanZ, SignOf(serial) * double.MaxNative(0, weights[i]), _z);
            weightOfPair += weights[i];
            if (i + 1 == weights.Length || _results.Serial(i + 1) >> 1 != _pair)
            {
                Stretch(_z, rate * weightOfPair);
                weightOfPair = 0;
            }
        }
    }

    /// <summary>
    /// Stretches M along the path. Returns the factor that it takes out, to keep the rows' size at 1.
    /// </summary>
    private double FollowPath(double rate)
    {
        const double LeastSize = 1e-9;
        Stretch(_path, rate);
        double size = Math.Sqrt(Dense.Dot(_matrix, _matrix) / Axes);
        Dense.Scale(_matrix, 1 / Math.Max(size, LeastSize));
        return size * (1 - rate);
    }

    /// <summary>M becomes M·(I + rate·z·zᵀ).</summary>
    private void Stretch(ReadOnlySpan<double> z, double rate)
    {
        for (int first = 0; first < _matrix.Length; first += Axes)
        {
            Span<double> row = _matrix.AsSpan(first);
            Dense.AddScaled(row, rate * Dense.Dot(z, row), z);
        }
    }
}
