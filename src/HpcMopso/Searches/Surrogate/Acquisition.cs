using HpcMopso.Memory;
using HpcMopso.Models;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Surrogate;

/// <summary>
/// Finds the point with the largest expected gain in hypervolume, times its chance of being feasible.
/// </summary>
internal sealed class Acquisition(SearchContext run, Evidence evidence)
{
    private const int MostPoints = 160;
    private const int PointsKeptForHints = 40;

    /// <summary>The models are tuned again once the history has grown by one part in this many.</summary>
    private const int TuningParts = 10;

    /// <summary>Deviations are narrowed by this, which makes up for the heavy tail of <see cref="Odds"/>.</summary>
    private const double Narrowing = 0.8;

    private readonly Forecast _forecast = new(run, MostPoints);
    private readonly OpenRegion _region = new(run.Objectives);
    private readonly Climb _climb = new(run.Space, run.Random);
    private readonly double[] _means = new double[GaussianProcess.Group * run.Objectives];
    private readonly double[] _deviations = new double[GaussianProcess.Group * run.Objectives];

    // The runners-up of the last searches, which often win the next.
    private readonly Ring<double> _runnersUp = new(run.Heap, 8, run.Space.Axes);
    private int _tunedAt;

    // Since the last fit: the members' objectives and those expected of assumed points; and the points to search from.
    private List<double[]> _front = [];
    private List<double[]> _starts = [];
    private int _members;

    /// <inheritdoc cref="Forecast.Skill"/>
    public double Skill => _forecast.Skill(hasFront: _members > 0);

    /// <summary>Fits the models: to all the results, or once there are many, to those near a point.</summary>
    public void Study(double[] focus)
    {
        int[] rows = evidence.RowsNear(focus, MostPoints - Math.Min(evidence.Hints.Length, PointsKeptForHints));
        Hint[] hints = evidence.HintsNear(focus, MostPoints - rows.Length);
        bool tune = evidence.Count >= _tunedAt + Math.Max(1, _tunedAt / TuningParts);
        _tunedAt = tune ? evidence.Count : _tunedAt;
        _forecast.Fit(rows, hints, evidence.Rejected, tune);
        _front = [.. evidence.Members().Select(slot => run.Archive.Objectives(slot).ToArray())];
        _starts = evidence.Starts(rows);
        if (_front.Count == 0)
        {
            _front = evidence.FrontAmong(hints);
            Hint[] best = Array.FindAll(hints, hint => _front.Contains(hint.Objectives));
            _starts.AddRange((best.Length + _starts.Count > 0 ? best : hints).Select(evidence.Inside));
        }

        _members = _front.Count;
    }

    /// <summary>Allows for a point that is pending, as if it had turned out as predicted.</summary>
    public void Assume(ReadOnlySpan<double> unit)
    {
        Span<double> chance = [1];
        _forecast.Discount(unit, bar: 0, chance);
        if (_front.Count > 0 && chance[0] > 0.5)
        {
            _forecast.Predict(unit, _means.AsSpan(0, run.Objectives), _deviations);
            _front.Add([
                .. _forecast.Objectives.Select((model, d) => model.IsReady ? model.Warp.Back(_means[d]) : _front[0][d]),
            ]);
        }

        _forecast.Assume(unit);
    }

    /// <summary>False if no candidate lay within the linear constraints.</summary>
    public bool Maximize(Span<double> unit)
    {
        if (_front.Count > 0)
        {
            SampleRegion();
        }

        IEnumerable<double[]> runnersUp = Enumerable
            .Range(0, _runnersUp.Count)
            .Select(i => _runnersUp.Row(i).ToArray());
        List<double[]> best = _climb.Best(Merits, [.. _starts, .. runnersUp]);
        if (best.Count == 0)
        {
            return false;
        }

        best[0].CopyTo(unit);
        best[^1].CopyTo(_runnersUp.Push());
        return true;
    }

    public void Persist(StateCodec state)
    {
        _tunedAt = state.Value(_tunedAt);
        _forecast.Persist(state);
        _runnersUp.Persist(state);
        StateCodec.Require(Values.InUnitCube(_runnersUp.All), "a runner-up");
    }

    /// <summary>
    /// The box is drawn anew each time: in ranges of the front, from close round it to far enough to find more of it.
    /// </summary>
    private void SampleRegion()
    {
        double[] spreads = Array.ConvertAll(_forecast.Objectives, model => model.IsReady ? model.Warp.Unit : 1);
        Frame frame = Frame.Of(_front[.._members], spreads);
        double below = Between(0.03, 1);
        double above = Between(0.15, 6);
        _region.Sample(_front.ConvertAll(f => f.Select(frame.Scaled).ToArray()), -below, 1 + above, run.Random);
        foreach ((int d, Regression model) in _forecast.Objectives.Index())
        {
            double floor = model.HasFloor ? model.Warp.Origin : double.NegativeInfinity;
            double Level(double value) => value < floor ? double.NegativeInfinity : model.Warp.Of(value);
            _region.Map(d, place => model.IsReady ? Level(frame.Raw(place, d)) : place);
        }
    }

    private double Between(double least, double most) => least * PortableMath.Pow(most / least, run.Random.Uniform());

    private void Merits(ReadOnlySpan<double> units, double bar, Span<double> merits)
    {
        merits.Fill(1);
        for (int first = 0; first < merits.Length && _front.Count > 0; first += GaussianProcess.Group)
        {
            int count = Math.Min(GaussianProcess.Group, merits.Length - first);
            Gains(units[(first * run.Space.Axes)..], bar, merits.Slice(first, count));
        }

        _forecast.Discount(units, bar, merits);
    }

    private void Gains(ReadOnlySpan<double> group, double bar, Span<double> gains)
    {
        int m = run.Objectives;
        _forecast.Predict(group, _means.AsSpan(0, gains.Length * m), _deviations);
        Dense.Scale(_deviations, Narrowing);
        for (int i = 0; i < gains.Length; i++)
        {
            gains[i] = _region.Gain(_means.AsSpan(i * m, m), _deviations.AsSpan(i * m, m), bar);
        }
    }
}
