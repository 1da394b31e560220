namespace HpcMopso.Models;

/// <summary>The results of one output at one point.</summary>
/// <param name="Point">Its place on the model's axes.</param>
/// <param name="Mean">Their mean.</param>
/// <param name="Count">How many there are.</param>
/// <param name="Scatter">The root of their squared deviations' sum.</param>
internal sealed record Reading(double[] Point, double Mean, double Count = 1, double Scatter = 0);

/// <summary>
/// A model of one output for people to ask: a thoroughly tuned <see cref="Regression"/>, whose errors are scaled to
/// those that it makes on rows which neither the fit nor the tuning has seen.
/// </summary>
internal sealed class Emulator
{
    public const int LeastRows = 5;

    /// <summary>One row in this many is left out at a time.</summary>
    public const int Folds = 5;
    private const int EnoughLeftOut = 120;

    /// <summary>
    /// The first tuning takes many costly steps, so it only gets this many rows, or more for many axes.
    /// </summary>
    private const int RoughRows = 120;
    private const int RoughRowsForAnAxis = 3;

    // These shares lie within two errors: of the rows left out, and of the loneliest one in so many of them.
    private const double Coverage = 0.92;
    private const double LonelyCoverage = 0.85;
    private const int LonelyParts = 4;

    /// <summary>Errors are only narrowed by as much as there are more trials than this.</summary>
    private const double TrialsToNarrow = 10;

    private readonly bool[] _ordered;
    private readonly int _mostTuned;
    private readonly bool _isNoisy;
    private readonly bool _expectsNoise;

    /// <summary>Where there is no model: the value of all rows, or NaN if they differ.</summary>
    private readonly double _only;

    /// <summary>The model's values are the output's times this, so that any long tail points upwards.</summary>
    private readonly double _sign;
    private readonly Regression _model;
    private readonly double _widening = 1;

    /// <param name="rows">
    /// At least <see cref="LeastRows"/>, with finite or infinite means. The last fifth must be a random sample of them.
    /// </param>
    /// <param name="ordered">For each axis, whether its values have an order.</param>
    /// <param name="mostTuned">How many of the first rows it is tuned on.</param>
    /// <param name="isNoisy">Whether what it cannot explain is chance, and so no part of the true value.</param>
    public Emulator(Reading[] rows, bool[] ordered, int mostTuned, bool isNoisy)
    {
        (_ordered, _mostTuned, _isNoisy) = (ordered, mostTuned, isNoisy);
        _expectsNoise = isNoisy || Array.Exists(rows, row => row.Scatter > 0);
        double[] sorted = [.. rows.Select(row => Math.Clamp(row.Mean, -Warp.Largest, Warp.Largest)).Order()];
        double median = sorted[sorted.Length / 2];
        _sign = sorted[^(1 + (sorted.Length / 20))] - median >= median - sorted[sorted.Length / 20] ? 1 : -1;
        _model = Fitted(rows);
        Rows = rows.Length;
        if (!_model.IsReady)
        {
            bool isConstant = sorted[0] == sorted[^1];
            (Skill, _only) = isConstant ? (1, rows[0].Mean) : (0, double.NaN);
            return;
        }

        Damped = rows.Count(row => _sign * row.Mean < Warp.Least || _sign * row.Mean > Warp.Most);
        List<Trial> trials = rows.Length - (rows.Length / Folds) >= mostTuned ? OfLastRows(rows) : OfFolds(rows);
        Skill = SkillIn(trials);
        TypicalError = Quantile(trials.Select(trial => Math.Abs(trial.Truth - trial.Guess)), 0.5);
        _widening = WideningFor(trials);
    }

    public int Rows { get; }

    /// <summary>The share of the variation in rows left out that it predicted, on the scale that it models.</summary>
    public double Skill { get; }

    /// <summary>Half of the rows left out were predicted to within this.</summary>
    public double TypicalError { get; }

    /// <summary>The rows that lie so far from the rest that they count as just beyond those.</summary>
    public int Damped { get; }

    public bool HasModel => _model.IsReady;

    private Warp Warp => _model.Warp;

    /// <summary>The prediction alone, within the range of the ordinary rows, as a multiple of their spread.</summary>
    public double Level(ReadOnlySpan<double> point) =>
        (Math.Clamp(Warp.Back(_model.Process.Mean(point)), Warp.Least, Warp.Most) - Warp.Origin) / Warp.Unit;

    /// <summary>For row-major points: the likeliest values, and their standard errors.</summary>
    public (double[] Values, double[] Errors) Predict(ReadOnlySpan<double> points, int count)
    {
        double[] values = new double[count];
        double[] errors = new double[count];
        if (!HasModel)
        {
            Array.Fill(values, _only);
            Array.Fill(errors, double.IsNaN(_only) ? double.NaN : 0);
            return (values, errors);
        }

        double unexplained = _isNoisy ? 0 : _model.Process.NoiseVariance;
        foreach ((int row, Belief belief) in Beliefs(_model, points, count).Index())
        {
            double reach = 2 * _widening * Math.Sqrt(belief.Variance + unexplained);
            values[row] = _sign * Warp.Back(Restrained(belief.Mean, reach));
            errors[row] = (Warp.Back(belief.Mean + reach) - Warp.Back(belief.Mean - reach)) / 4;
        }

        return (values, errors);
    }

    /// <summary>
    /// A search crowds its rows, so the loneliest say more of a fresh design, and must be covered too.
    /// </summary>
    private static double WideningFor(List<Trial> trials)
    {
        IEnumerable<Trial> loneliest = trials
            .OrderByDescending(trial => trial.Deviation)
            .Take(trials.Count / LonelyParts);
        double ofAll = Quantile(trials.Select(trial => trial.Errors), Coverage) / 2;
        double ofLoneliest = Quantile(loneliest.Select(trial => trial.Errors), LonelyCoverage) / 2;
        return double.MaxNumber(double.MaxNumber(ofAll, ofLoneliest), Math.Min(1, TrialsToNarrow / trials.Count));
    }

    private static double Quantile(IEnumerable<double> values, double share)
    {
        double[] sorted = [.. values.Where(double.IsFinite).Order()];
        return sorted.Length == 0 ? double.NaN : sorted[Math.Min((int)(share * sorted.Length), sorted.Length - 1)];
    }

    /// <summary>
    /// Under a logarithm a small overshoot becomes a vast one. So a level passes the greatest row only as far as is
    /// sure.
    /// </summary>
    private double Restrained(double level, double reach)
    {
        bool isBent = Warp.Knee is > 0 and < double.PositiveInfinity;
        return isBent ? Math.Min(level, Math.Max(Warp.Of(Warp.Most), level - reach)) : level;
    }

    private Belief[] Beliefs(Regression model, ReadOnlySpan<double> points, int count)
    {
        var beliefs = new Belief[count];
        Span<double> means = stackalloc double[GaussianProcess.Group];
        Span<double> deviations = stackalloc double[means.Length];
        for (int first = 0; first < count; first += means.Length)
        {
            int size = Math.Min(means.Length, count - first);
            model.Process.Predict(points[(first * _ordered.Length)..], means[..size], deviations);
            for (int lane = 0; lane < size; lane++)
            {
                beliefs[first + lane] = new Belief(means[lane], deviations[lane] * deviations[lane]);
            }
        }

        return beliefs;
    }

    private Regression Fitted(Reading[] rows)
    {
        int rough = Math.Min(_mostTuned, Math.Max(RoughRows, RoughRowsForAnAxis * _ordered.Length));
        int[] counts = [.. new[] { rough, _mostTuned, rows.Length }.Select(n => Math.Min(n, rows.Length)).Distinct()];
        Regression model = Roughly(rows[..counts[0]]);
        foreach (int count in counts[1..])
        {
            Regression larger = Holding(rows[..count], model.MayBend);
            larger.TakeTuningOf(model);
            if (count <= _mostTuned)
            {
                larger.FitThoroughly();
            }
            else
            {
                larger.Fit(tune: false, steps: 0);
            }

            model = larger;
        }

        return model;
    }

    /// <summary>
    /// Where a search has crowded its rows round one value, a bend there seems likely even for a straight line. So one
    /// is only kept if it also predicts better.
    /// </summary>
    private Regression Roughly(Reading[] rows)
    {
        Regression model = Holding(rows, mayBend: true);
        model.FitThoroughly();
        if (!model.IsReady || double.IsInfinity(model.Warp.Knee))
        {
            return model;
        }

        Regression straight = Holding(rows, mayBend: false);
        straight.FitThoroughly();
        return straight.IsReady && straight.MissWhenLeftOut() < model.MissWhenLeftOut() ? straight : model;
    }

    private Regression Holding(Reading[] rows, bool mayBend)
    {
        var model = new Regression(_ordered, rows.Length, centre: null)
        {
            ExpectsNoise = _expectsNoise,
            MayBend = mayBend,
            IsThorough = true,
        };
        Array.ForEach(rows, row => model.Add(row.Point, _sign * row.Mean, row.Count, row.Scatter));
        return model;
    }

    /// <summary>The factor of all rows holds what the earlier ones predict for each, so this needs no fit.</summary>
    private List<Trial> OfLastRows(Reading[] rows)
    {
        Belief[] beliefs = _model.Process.FromEarlier(_model.Warped());
        return [.. rows.Zip(beliefs, (row, belief) => Tried(row, belief, Warp)).TakeLast(rows.Length / Folds)];
    }

    private List<Trial> OfFolds(Reading[] rows)
    {
        var trials = new List<Trial>();
        for (int fold = 0; fold < Folds && trials.Count < EnoughLeftOut; fold++)
        {
            Reading[] leftOut = [.. rows.Where((_, row) => row % Folds == fold)];
            Reading[] kept = [.. rows.Where((_, row) => row % Folds != fold)];
            Regression model = Fitted(kept);
            if (!model.IsReady)
            {
                trials.AddRange(leftOut.Select(row => new Trial(Ordinary(row), Ordinary(kept[0]), double.NaN, 0)));
                continue;
            }

            Belief[] beliefs = Beliefs(model, [.. leftOut.SelectMany(row => row.Point)], leftOut.Length);
            Belief WithNoise(Reading row, Belief belief) =>
                belief with
                {
                    Variance = belief.Variance + (model.Process.NoiseVariance / row.Count),
                };
            trials.AddRange(leftOut.Zip(beliefs, (row, belief) => Tried(row, WithNoise(row, belief), model.Warp)));
        }

        return trials;
    }

    private double Ordinary(Reading row) => Math.Clamp(_sign * row.Mean, Warp.Least, Warp.Most);

    private Trial Tried(Reading row, Belief belief, Warp warp) =>
        new(
            Ordinary(row),
            Math.Clamp(warp.Back(belief.Mean), Warp.Least, Warp.Most),
            Math.Abs(warp.Of(Ordinary(row)) - belief.Mean) / Math.Sqrt(belief.Variance),
            Math.Sqrt(belief.Variance)
        );

    private double SkillIn(List<Trial> trials)
    {
        double mean = _model.Warped().Average();
        double missed = trials.Sum(trial => Square(Warp.Of(trial.Truth) - Warp.Of(trial.Guess)));
        double explained = 1 - (missed / trials.Sum(trial => Square(Warp.Of(trial.Truth) - mean)));
        return explained > 0 ? explained : 0;
    }

    private static double Square(double value) => value * value;

    /// <summary>
    /// A row that was left out, what was predicted for it, and how many of its deviations apart those are.
    /// </summary>
    private readonly record struct Trial(double Truth, double Guess, double Errors, double Deviation);
}
