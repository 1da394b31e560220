using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Models;

/// <summary>
/// A model of one output: a Gaussian process on a warp of it. Only what was tuned is state; the data are given anew for
/// each use.
/// </summary>
/// <param name="ordered">For each axis, whether its values have an order.</param>
/// <param name="capacity">The most points, assumed ones included.</param>
/// <param name="centre">The value near which precision matters most, or null for the least.</param>
internal sealed class Regression(IReadOnlyList<bool> ordered, int capacity, double? centre)
{
    private const int LeastPoints = 3;
    private const int FirstSteps = 15;
    private const int AxesForAStep = 8;
    private const int ThoroughSteps = 40;
    private const int MostRounds = 2;
    private const int Steps = 6;

    /// <summary>The log likelihood that each stronger bend must gain.</summary>
    private const double BendPenalty = 3;

    /// <summary>Under noise a bend distorts the means, and must gain more.</summary>
    private const double NoisyBendPenalty = 6;

    /// <summary>
    /// A thorough model takes values as known to this share of their spread. Otherwise rows that all but repeat each
    /// other would draw the amplitude towards 0, and the lengths with it.
    /// </summary>
    private const double Blur = 1e-4;
    private readonly double[] _parameters = Posterior.PriorMeans(ordered.Count);
    private readonly List<double> _values = [];

    // By value: how many results it is the mean of, and the root of their squared deviations' sum.
    private readonly List<(double Count, double Scatter)> _replicates = [];
    private int _knee;
    private bool _wasTuned;

    public GaussianProcess Process { get; } = new(ordered, capacity);

    public Warp Warp { get; private set; }

    public double[] Warped() => [.. _values.Select(Warp.OfData)];

    /// <summary>Whether its values are likely to have noise. It then learns that from their replicates too.</summary>
    public bool ExpectsNoise { get; set; }

    /// <summary>Whether it is for <see cref="FitThoroughly"/>, and so is held back less by its priors.</summary>
    public bool IsThorough { get; init; }

    /// <summary>Whether it may choose a warp with a bend.</summary>
    public bool MayBend { get; init; } = true;

    /// <summary>Whether the last fit gave a model.</summary>
    public bool IsReady { get; private set; }

    /// <summary>The share of the variance that it explained when each point was left out, at the last tuning.</summary>
    public double Skill { get; private set; } = 1;

    /// <summary>
    /// Whether several points share the least value, which suggests that none can go below it. A tie proves nothing if
    /// they share some coordinates, on which alone the value may depend, and none of those is at a bound.
    /// </summary>
    public bool HasFloor()
    {
        bool IsLeast(int point) => _values[point] - Warp.Origin <= 1e-9 * Warp.Unit;
        if (!IsReady || Enumerable.Range(0, _values.Count).Where(IsLeast).ToArray() is not [int first, _, ..] tied)
        {
            return false;
        }

        double[] shared =
        [
            .. from axis in Enumerable.Range(0, ordered.Count)
            let place = Process.Points[first][axis]
            where ordered[axis] && Array.TrueForAll(tied, point => Process.Points[point][axis] == place)
            select place,
        ];
        return shared is [] || Array.Exists(shared, place => place is <= 0 or >= 1);
    }

    /// <summary>Whether over a quarter of the values above the least are repeats, as in an output with steps.</summary>
    public bool IsStepped()
    {
        List<double> higher = _values.FindAll(value => value > Warp.Origin);
        return 4 * higher.Distinct().Count() < 3 * higher.Count;
    }

    public void Clear()
    {
        Process.Points.Clear();
        _values.Clear();
        _replicates.Clear();
    }

    /// <summary>
    /// Adds the mean of some results, with the root of their squared deviations' sum. NaN is left out.
    /// </summary>
    public void Add(ReadOnlySpan<double> point, double value, double count = 1, double scatter = 0)
    {
        if (!double.IsNaN(value))
        {
            Process.Add(point, noise: 1 / count);
            _values.Add(value);
            _replicates.Add((count, scatter));
        }
    }

    /// <summary>
    /// Fits the points that were added. Tuning also improves the kernel and chooses the warp, which costs far more.
    /// </summary>
    public void Fit(bool tune, int? steps = null)
    {
        IsReady = _values.Count >= LeastPoints && _values.Exists(value => value != _values[0]);
        if (!IsReady)
        {
            return;
        }

        Warp = Warp.For([.. _values], centre) with { Knee = Warp.Knees[_knee] };
        if (tune || !_wasTuned)
        {
            Tune(steps ?? (_wasTuned ? Steps + (ordered.Count / AxesForAStep) : FirstSteps));
        }
        else
        {
            IsReady = Factor();
        }

        if (IsReady)
        {
            Process.Condition(Warped(Warp));
        }
    }

    /// <summary>
    /// Tunes it until that gains no more, from the usual start and from a smoother one with no additive part.
    /// </summary>
    public void FitThoroughly()
    {
        if (!_wasTuned)
        {
            ChooseStart();
        }

        int knee;
        int rounds = 0;
        do
        {
            knee = _knee;
            Fit(tune: true, ThoroughSteps);
        } while (IsReady && knee != _knee && ++rounds < MostRounds);
    }

    /// <summary>The mean distance of each value from what the others predict, in the values' own units.</summary>
    public double MissWhenLeftOut()
    {
        double[] warped = Warped();
        double[] errors = new double[warped.Length];
        Process.LeaveOneOut(errors);
        double Value(double level) => Math.Clamp(Warp.Back(level), Warp.Least, Warp.Most);
        return warped.Zip(errors, (level, error) => Math.Abs(Value(level) - Value(level - error))).Average();
    }

    public void TakeTuningOf(Regression other)
    {
        other._parameters.CopyTo(_parameters, 0);
        (_knee, _wasTuned) = (other._knee, other._wasTuned);
    }

    public void Persist(StateCodec state)
    {
        state.Items(_parameters.AsSpan());
        _knee = state.Index(_knee, Warp.Knees.Count);
        _wasTuned = state.Flag(_wasTuned);
        Skill = state.Value(Skill);
        StateCodec.Require(Posterior.Allows(_parameters) && Skill is >= 0 and <= 1, "a model");
    }

    /// <summary>The values under a warp. It tells the process of their replicates under that too.</summary>
    private double[] Warped(Warp warp)
    {
        const double MostScatter = 1e3;
        (double squares, double freedom) = (0, 0);
        for (int i = 0; i < _values.Count && ExpectsNoise; i++)
        {
            double scatter = _replicates[i].Scatter * PortableMath.Exp(warp.LogSlope(_values[i])) / warp.Unit;
            bool isOrdinary = _values[i] >= warp.Least && _values[i] <= warp.Most && scatter < MostScatter;
            squares += isOrdinary ? scatter * scatter : 0;
            freedom += isOrdinary ? _replicates[i].Count - 1 : 0;
        }

        double[] warped = [.. _values.Select(warp.OfData)];
        if (IsThorough)
        {
            double mean = warped.Average();
            squares += Blur * Blur * warped.Sum(value => (value - mean) * (value - mean));
        }

        Process.Replication = new Replication(squares, freedom);
        return warped;
    }

    private bool Factor() => Process.FactorWithEnoughNoise(_parameters);

    private void Tune(int steps)
    {
        _parameters[^1] = ExpectsNoise && !_wasTuned ? Posterior.UsualNoise : _parameters[^1];
        IsReady = Factor();
        if (!IsReady)
        {
            return;
        }

        if (MayBend)
        {
            ChooseWarp();
        }

        double[] warped = Warped(Warp);
        Descent.Improve(new Posterior(Process, warped, ExpectsNoise) { IsThorough = IsThorough }, _parameters, steps);
        _wasTuned = true;
        IsReady = Factor();
        if (IsReady)
        {
            Process.Condition(warped);
            Skill = SkillOn(warped);
        }
    }

    private void ChooseStart()
    {
        const double NoEffect = -8;
        const double Longer = 1.5;
        const double FaintNoise = -18;
        double[] Tuned(double[] start)
        {
            start.CopyTo(_parameters, 0);
            Fit(tune: true, ThoroughSteps);
            return [.. _parameters];
        }

        double[] usual = Posterior.PriorMeans(ordered.Count);
        double[] joint = [.. usual];
        joint.AsSpan(ordered.Count, ordered.Count).Fill(NoEffect);
        joint.AsSpan(0, ordered.Count).Fill(joint[0] + Longer);
        joint[^1] = FaintNoise;
        double[][] found = [Tuned(usual), Tuned(joint)];
        if (IsReady)
        {
            found
                .MinBy(parameters =>
                    new Posterior(Process, Warped(Warp), ExpectsNoise) { IsThorough = IsThorough }.Value(parameters)
                )!
                .CopyTo(_parameters, 0);
        }
    }

    /// <summary>Each is judged under the present kernel, whose factor serves them all.</summary>
    private void ChooseWarp()
    {
        double Misfit(int knee)
        {
            Warp warp = Warp with { Knee = Warp.Knees[knee] };
            double stretch = _values
                .Select((value, i) => warp.LogSlope(value) * (ExpectsNoise ? _replicates[i].Count : 1))
                .Sum();
            return Process.Condition(Warped(warp))
                - stretch
                + ((ExpectsNoise ? NoisyBendPenalty : BendPenalty) * Warp.StrengthOf(knee));
        }

        _knee = Enumerable.Range(0, centre == null && !ExpectsNoise ? Warp.Knees.Count : Warp.Logarithms).MinBy(Misfit);
        Warp = Warp with { Knee = Warp.Knees[_knee] };
    }

    private double SkillOn(double[] warped)
    {
        double[] errors = new double[warped.Length];
        Process.LeaveOneOut(errors);
        double mean = warped.Sum() / warped.Length;
        double explained = 1 - (Dense.Dot(errors, errors) / warped.Sum(value => (value - mean) * (value - mean)));
        return explained > 0 ? explained : 0;
    }
}
