using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Default.Strategy;

/// <summary>
/// CMA-ES on the axes that have an order and more than two values; the others stay as they were placed. It draws points
/// whenever it is asked, and a generation is whatever results have come once there are enough.
/// </summary>
internal sealed class EvolutionStrategy
{
    private const int LeastOffspring = 4;
    private const int MostOffspring = 512;
    private readonly RandomStream _random;
    private readonly int[] _axes;
    private readonly Gaussian _gaussian;
    private readonly RankSum _ranking;
    private readonly Rows<double> _points;
    private readonly double[] _origin;
    private readonly double[] _drawn;
    private int _offspring = LeastOffspring;
    private bool _meanIsDue;

    /// <param name="run">The run.</param>
    /// <param name="rankedMembers">How many members of its archive each generation is ranked among.</param>
    public EvolutionStrategy(SearchContext run, int rankedMembers)
    {
        _random = run.Random;
        _axes = [.. run.Space.Domains.Where(domain => domain.IsGraded).Select(domain => domain.FirstAxis)];
        _gaussian = new Gaussian(Axes);
        _ranking = new RankSum(run, rankedMembers);
        _points = new Rows<double>(run.Heap, Axes);
        _origin = new double[run.Space.Axes];
        _drawn = new double[Axes];
    }

    public int Axes => _axes.Length;

    /// <summary>Generations since it was placed.</summary>
    public int Generation { get; private set; }

    public double StepSize => _gaussian.StepSize;

    /// <inheritdoc cref="RankSum.Weights"/>
    public Span<double> Weights => _ranking.Weights;

    public void Place(ReadOnlySpan<double> unit, double stepSize, int offspring)
    {
        unit.CopyTo(_origin);
        Gather(unit, _drawn);
        _gaussian.Place(_drawn, stepSize);
        _offspring = Math.Clamp(offspring, LeastOffspring, MostOffspring);
        _meanIsDue = false;
        Generation = 0;
        BeginGeneration();
    }

    /// <summary>
    /// Writes a sample and returns true; or, once in each generation, the mean, which tends to beat them all.
    /// </summary>
    public bool Next(Span<double> unit)
    {
        bool isSample = !_meanIsDue;
        _meanIsDue = false;
        if (isSample)
        {
            _gaussian.Draw(_drawn, _random);
        }

        ReadOnlySpan<double> values = isSample ? _drawn : _gaussian.Mean;
        _origin.CopyTo(unit);
        for (int i = 0; i < _axes.Length; i++)
        {
            unit[_axes[i]] = Reflected(values[i]);
        }

        return isSample;
    }

    /// <summary>Takes the result of a sample.</summary>
    public void Take(in Observation result)
    {
        if (_points.Count < MostOffspring)
        {
            _points.Resize(_points.Count + 1);
            Gather(result.Unit, _points.Row(_points.Count - 1));
            _ranking.Add(result.Score);
        }
    }

    /// <summary>Learns from the results, if they make a generation.</summary>
    public void Advance()
    {
        if (_points.Count < _offspring)
        {
            return;
        }

        _gaussian.Update(_points, _ranking.Order());
        _meanIsDue = true;
        Generation++;
        BeginGeneration();
    }

    public void Persist(StateCodec state)
    {
        Generation = state.Value(Generation);
        _offspring = state.Index(_offspring, MostOffspring + 1);
        _meanIsDue = state.Flag(_meanIsDue);
        state.Items(_origin.AsSpan());
        _gaussian.Persist(state);
        _ranking.Persist(state);
        _points.Persist(state);
        bool counted =
            _offspring >= LeastOffspring && _points.Count == _ranking.Count && _points.Count <= MostOffspring;
        StateCodec.Require(
            counted && Values.InUnitCube(_origin) && Values.InUnitCube(_points.All),
            "an evolution strategy"
        );
    }

    /// <summary>Clipping would put samples on a bound, from where no variance is learnt along that axis.</summary>
    private static double Reflected(double value) => value > 1 ? 2 - value : Math.Abs(value);

    private void BeginGeneration()
    {
        _points.Clear();
        _ranking.Clear();
    }

    private void Gather(ReadOnlySpan<double> unit, Span<double> values)
    {
        for (int i = 0; i < _axes.Length; i++)
        {
            values[i] = unit[_axes[i]];
        }
    }
}
