using HpcMopso.Models;
using HpcMopso.Problems;

namespace HpcMopso.Noise;

/// <summary>A value with its standard error, which is NaN if nothing is known of the noise.</summary>
internal readonly record struct Estimate(double Value, double Error)
{
    /// <summary>How much higher the design's own mean is than its noise and that error can explain, or 0.</summary>
    public double Dissent { get; init; }
}

/// <summary>
/// Estimates one output at every design, as Fay and Herriot (1979) do for small areas: a design's mean is drawn towards
/// what its neighbours suggest, the further the less it was measured and the better they predict. That takes the luck
/// out of the designs that look best, since their neighbours had none on average.
/// </summary>
internal sealed class OutputEstimates
{
    /// <summary>With this many degrees of freedom the replicates alone give the noise.</summary>
    private const double AmpleFreedom = 50;

    /// <summary>Further outputs go by their own means.</summary>
    private const int MostModels = 32;

    /// <summary>
    /// The kernel allows for rougher functions than most are, so its doubt is too large. A run with ample replicates
    /// takes this share of it, and its results show where that is too little.
    /// </summary>
    private const double ModelDoubtShare = 0.65;

    private readonly Sample[] _samples;
    private readonly SoftScale _scale;
    private readonly double _noiseVariance;

    // The designs that need an estimate. Of each, on the scale: its own mean, the part of that which may
    // speak for others, and what its neighbours suggest.
    private readonly int[] _designs = [];
    private readonly Belief[] _own = [];
    private readonly Belief[] _fair = [];
    private readonly Belief[]? _suggested;

    public OutputEstimates(Survey survey, int output)
    {
        (Measurements table, SearchSpace space) = (survey.Table, survey.Space);
        NoiseGauge gauge = table.Gauges[output];
        _samples = [.. Enumerable.Range(0, table.Count).Select(design => table.Samples(design)[output])];
        if (gauge.SeemsExact || !_samples.Any(sample => double.IsFinite(sample.Mean)))
        {
            return;
        }

        _designs = [.. Enumerable.Range(0, table.Count).Where(design => double.IsFinite(MeanOf(design)))];
        double[] all = Array.ConvertAll(_designs, MeanOf);
        double[] best = [.. survey.Leading.Select(MeanOf).Where(double.IsFinite).DefaultIfEmpty(all.Min())];
        _scale = SoftScale.Of(best, all, gauge.Deviation);

        var noise = new NoiseMap(_samples, survey.Homes, _scale.Unit, gauge.Deviation);
        Belief[] data = Array.ConvertAll(_designs, design => new Belief(
            _scale.Map(MeanOf(design)),
            noise.Ratios[design]
        ));
        Belief FairPart(int design)
        {
            (double mean, double count) = survey.FairPart(design, _samples[design]);
            return new Belief(_scale.Map(mean), noise.Ratios[design] * _samples[design].Count / count);
        }

        Belief[] fair = Array.ConvertAll(_designs, FairPart);
        bool isModelled = table.Gauges.Take(output).Count(other => !other.SeemsExact) < MostModels;
        NeighbourModel? model = isModelled
            ? NeighbourModel.Fit(space, UnitsOf(table, space.Axes), fair, noise.Pooled)
            : null;
        bool isGauged = model == null || noise.Pooled.Freedom >= AmpleFreedom;
        _noiseVariance = isGauged ? noise.Pooled.Squares / noise.Pooled.Freedom : model!.NoiseVariance;
        _own = Array.ConvertAll(data, own => own with { Variance = own.Variance * _noiseVariance });
        _fair = Array.ConvertAll(fair, own => own with { Variance = own.Variance * _noiseVariance });
        double share = isGauged ? ModelDoubtShare : 1;
        _suggested = model?.Beliefs.Select(belief => belief with { Variance = share * belief.Variance }).ToArray();
    }

    public bool HasModel => _suggested != null;

    /// <summary>By design: what its neighbours suggest, which owes nothing to its own luck; or else its mean.</summary>
    public Estimate[] Suggestions() =>
        ByDesign(row => _suggested == null ? OwnEstimate(row) : Unscaled(_suggested[row]));

    /// <summary>By design.</summary>
    /// <param name="isWitness">By design, whether the model is to be checked against its results.</param>
    public Estimate[] Estimates(bool[] isWitness)
    {
        if (_suggested is not { } suggested)
        {
            return ByDesign(OwnEstimate);
        }

        Belief ResidualAt(int row) =>
            new(_fair[row].Mean - suggested[row].Mean, _fair[row].Variance + suggested[row].Variance);
        int[] witnesses =
        [
            .. Enumerable
                .Range(0, _designs.Length)
                .Where(row => isWitness[_designs[row]] && double.IsFinite(_fair[row].Variance)),
        ];
        Belief misfit = Misfit.Of(Array.ConvertAll(witnesses, ResidualAt), _noiseVariance);
        return ByDesign(row =>
        {
            if (_scale.IsBeyond(MeanOf(_designs[row])))
            {
                return OwnEstimate(row);
            }

            Belief own = _own[row];
            double expected = suggested[row].Mean + misfit.Mean;
            double doubt = suggested[row].Variance + misfit.Variance;
            double pull = own.Variance / (own.Variance + doubt);
            Estimate estimate = Unscaled(new Belief(own.Mean + (pull * (expected - own.Mean)), pull * doubt));
            double unexplained = own.Mean - expected - Math.Sqrt(own.Variance + doubt);
            return estimate with { Dissent = Math.Max(0, unexplained) * pull * _scale.Unit };
        });
    }

    private double MeanOf(int design) => _samples[design].Mean;

    private Estimate OwnEstimate(int row) => new(MeanOf(_designs[row]), Math.Sqrt(_own[row].Variance) * _scale.Unit);

    private Estimate Unscaled(Belief belief) =>
        new(_scale.Back(belief.Mean), Math.Sqrt(belief.Variance) * _scale.UnitAt(belief.Mean));

    /// <summary>The designs that need no estimate are exact, or have no value.</summary>
    private Estimate[] ByDesign(Func<int, Estimate> ofRow)
    {
        Estimate[] all = Array.ConvertAll(_samples, own => new Estimate(own.Mean, own.Count == 0 ? double.NaN : 0));
        for (int row = 0; row < _designs.Length; row++)
        {
            all[_designs[row]] = ofRow(row);
        }

        return all;
    }

    private double[] UnitsOf(Measurements table, int axes)
    {
        double[] units = new double[_designs.Length * axes];
        for (int row = 0; row < _designs.Length; row++)
        {
            table.Unit(_designs[row]).CopyTo(units.AsSpan(row * axes));
        }

        return units;
    }
}
