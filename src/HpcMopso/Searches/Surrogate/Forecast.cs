using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Models;
using HpcMopso.Noise;

namespace HpcMopso.Searches.Surrogate;

/// <summary>
/// The models of a problem: of each objective and their sum, of each constraint that has been broken, and of hazards.
/// </summary>
internal sealed class Forecast
{
    public const int MostAssumed = 128;
    private const int MostConstraints = 16;
    private readonly SearchContext _run;
    private readonly bool[] _ordered;
    private readonly int _capacity;
    private readonly double[] _group;
    private readonly SortedDictionary<int, Regression> _constraints = [];
    private readonly Hazards _hazards;
    private readonly Balance _balance;

    /// <param name="run">The run.</param>
    /// <param name="mostPoints">The most results that a fit is given, and the most rejected points.</param>
    public Forecast(SearchContext run, int mostPoints)
    {
        _run = run;
        _ordered = [.. Enumerable.Range(0, run.Space.Axes).Select(run.Space.IsOrdered)];
        _group = new double[GaussianProcess.Group * _ordered.Length];
        _capacity = mostPoints + MostAssumed;
        Objectives =
        [
            .. Enumerable.Range(0, run.Objectives).Select(_ => new Regression(_ordered, _capacity, centre: null)),
        ];
        _balance = new Balance(_ordered, _capacity, Objectives);
        _hazards = new Hazards(run.Space, _ordered, mostPoints);
    }

    public Regression[] Objectives { get; }

    private IEnumerable<Regression> Outputs => Objectives.Concat(_constraints.Values);

    private IEnumerable<Regression> Ready => Outputs.Where(model => model.IsReady);

    /// <summary>
    /// The mean of the models that matter now: the objectives', or while nothing is feasible, the constraints'.
    /// </summary>
    public double Skill(bool hasFront)
    {
        IEnumerable<Regression> models = hasFront ? Objectives : _constraints.Values;
        return models.Where(model => model.IsReady).Select(model => model.Skill).DefaultIfEmpty().Average();
    }

    /// <summary>Fits some rows of the history, some hints, and some points that the precheck rejected.</summary>
    public void Fit(IReadOnlyList<int> rows, Hint[] hints, Rejections rejected, bool tune)
    {
        AddBrokenConstraints(rows, hints);
        foreach (Regression model in Outputs)
        {
            model.Clear();
        }

        _hazards.Clear();
        foreach (int row in rows)
        {
            Observation result = _run.History[row];
            if (_run.Measurements is { } table && !result.Score.Failed)
            {
                AddMeans(table, row);
            }
            else
            {
                Add(result.Unit, result.Score.Objectives, result.Constraints, result.Score.Failed, hasPassed: true);
            }
        }

        foreach (Hint hint in hints)
        {
            Add(hint.Unit, hint.Objectives, hint.Constraints, hint.HasFailed, hasPassed: false);
        }

        foreach (Regression model in Outputs)
        {
            model.Fit(tune);
        }

        _balance.Fit(tune);
        _hazards.Fit(rejected, tune);
    }

    /// <inheritdoc cref="GaussianProcess.Assume"/>
    public void Assume(ReadOnlySpan<double> unit)
    {
        foreach (Regression model in Ready)
        {
            model.Process.Assume(unit);
        }

        if (_balance.IsReady)
        {
            _balance.Process.Assume(unit);
        }
    }

    /// <summary>
    /// For up to a group of points: rows of their objectives on the models' scales. One that has no model is 0, for
    /// certain.
    /// </summary>
    public void Predict(ReadOnlySpan<double> units, Span<double> means, Span<double> deviations)
    {
        int count = means.Length / Objectives.Length;
        Span<double> mean = stackalloc double[count];
        Span<double> deviation = stackalloc double[count];
        for (int d = 0; d < Objectives.Length; d++)
        {
            mean.Clear();
            deviation.Clear();
            if (Objectives[d].IsReady)
            {
                Objectives[d].Process.Predict(units, mean, deviation);
            }

            for (int i = 0; i < count; i++)
            {
                means[(i * Objectives.Length) + d] = mean[i];
                deviations[(i * Objectives.Length) + d] = deviation[i];
            }
        }

        if (_balance.IsReady)
        {
            _balance.Correct(units, means, deviations);
        }
    }

    /// <summary>
    /// Turns the models' deviations s into those by which one more result would move their means, s²/√(s² + σ²). So a
    /// place that is known as well as one result could show it is worth little. They are row-major.
    /// </summary>
    public void KeepLearnable(Span<double> deviations)
    {
        for (int cell = 0; cell < deviations.Length; cell++)
        {
            Regression model = Objectives[cell % Objectives.Length];
            double variance = deviations[cell] * deviations[cell];
            if (variance > 0)
            {
                deviations[cell] = variance / Math.Sqrt(variance + model.Process.NoiseVariance);
            }
        }
    }

    /// <summary>The objectives at a point, by the models where there are any.</summary>
    public double[] Expected(ReadOnlySpan<double> unit, ReadOnlySpan<double> otherwise)
    {
        double[] means = new double[Objectives.Length];
        Predict(unit, means, new double[means.Length]);
        for (int d = 0; d < means.Length; d++)
        {
            means[d] = Objectives[d].IsReady ? Objectives[d].Warp.Back(means[d]) : otherwise[d];
        }

        return means;
    }

    public bool IsLikelyFeasible(ReadOnlySpan<double> unit)
    {
        Span<double> chance = [1];
        Discount(unit, bar: 0, chance);
        return chance[0] > 0.5;
    }

    /// <summary>
    /// Multiplies each point's gain by the chance that it is evaluated, and is feasible. Once the product is down to
    /// the bar, the other models are not asked.
    /// </summary>
    public void Discount(ReadOnlySpan<double> units, double bar, Span<double> gains)
    {
        var contest = new Contest(units, gains, bar, stackalloc double[gains.Length]);
        contest.Chances.Fill(1);
        foreach ((int j, Regression model) in _constraints)
        {
            Constraint limits = _run.Problem.Constraints[j];
            if (model.IsReady)
            {
                double low = model.Warp.Of(limits.Lower - limits.Tolerance);
                Narrow(model.Process, low, model.Warp.Of(limits.Upper + limits.Tolerance), power: 1, contest);
            }
        }

        foreach ((GaussianProcess process, int caution) in _hazards.Models)
        {
            Narrow(process, double.NegativeInfinity, 0, caution, contest);
        }

        for (int i = 0; i < gains.Length; i++)
        {
            gains[i] *= contest.Chances[i];
        }
    }

    public void Persist(StateCodec state)
    {
        foreach (int j in state.Array([.. _constraints.Keys]))
        {
            StateCodec.Require((uint)j < _run.Problem.Constraints.Count, "a modelled constraint");
            AddConstraint(j);
        }

        foreach (Regression model in Outputs)
        {
            model.Persist(state);
        }

        _balance.Persist(state);
        _hazards.Persist(state);
    }

    private void Narrow(GaussianProcess process, double low, double high, int power, Contest contest)
    {
        Span<int> rows = stackalloc int[GaussianProcess.Group];
        Span<double> means = stackalloc double[rows.Length];
        Span<double> deviations = stackalloc double[rows.Length];
        int axes = _ordered.Length;
        for (int next = 0; contest.NextInTheRunning(ref next, rows) is > 0 and int count; )
        {
            for (int i = 0; i < count; i++)
            {
                contest.Units.Slice(rows[i] * axes, axes).CopyTo(_group.AsSpan(i * axes));
            }

            process.Predict(_group, means[..count], deviations);
            for (int i = 0; i < count; i++)
            {
                double chance = Odds.Between((low - means[i]) / deviations[i], (high - means[i]) / deviations[i]);
                for (int k = 0; k < power; k++)
                {
                    contest.Chances[rows[i]] *= chance;
                }
            }
        }
    }

    private void Add(
        ReadOnlySpan<double> unit,
        ReadOnlySpan<double> objectives,
        ReadOnlySpan<double> constraints,
        bool hasFailed,
        bool hasPassed
    )
    {
        _hazards.Add(unit, hasFailed || BreaksUnmodelled(constraints), hasPassed);
        if (hasFailed)
        {
            return;
        }

        for (int d = 0; d < Objectives.Length; d++)
        {
            Objectives[d].Add(unit, objectives[d]);
        }

        foreach ((int j, Regression model) in _constraints)
        {
            model.Add(unit, constraints[j]);
        }
    }

    /// <summary>A design of a noisy run.</summary>
    private void AddMeans(Measurements table, int design)
    {
        void AddTo(Regression model, int output)
        {
            Sample sample = table.Samples(design)[output];
            model.ExpectsNoise = !table.Gauges[output].SeemsExact;
            model.Add(table.Unit(design), sample.Mean, sample.Count, sample.Scatter);
        }

        bool mostlyFails = 2 * table.Successes(design) < table.Tries(design);
        _hazards.Add(table.Unit(design), mostlyFails || BreaksUnmodelled(table[design].Constraints), hasPassed: true);
        for (int d = 0; d < Objectives.Length; d++)
        {
            AddTo(Objectives[d], d);
        }

        foreach ((int j, Regression model) in _constraints)
        {
            AddTo(model, Objectives.Length + j);
        }
    }

    /// <summary>Constraints past the most that are modelled count as failures.</summary>
    private bool BreaksUnmodelled(ReadOnlySpan<double> constraints)
    {
        for (int j = 0; j < constraints.Length; j++)
        {
            if (_run.Problem.Constraints[j].Violation(constraints[j]) > 0 && !_constraints.ContainsKey(j))
            {
                return true;
            }
        }

        return false;
    }

    private void AddBrokenConstraints(IReadOnlyList<int> rows, Hint[] hints)
    {
        int Breaks(int j) =>
            rows.Count(row => _run.Problem.Constraints[j].Violation(_run.History[row].Constraints[j]) > 0)
            + hints.Count(hint => _run.Problem.Constraints[j].Violation(hint.Constraints[j]) > 0);
        IEnumerable<int> others = Enumerable
            .Range(0, _run.Problem.Constraints.Count)
            .Where(j => !_constraints.ContainsKey(j));
        foreach (
            int j in others
                .Where(j => Breaks(j) > 0)
                .OrderByDescending(Breaks)
                .Take(MostConstraints - _constraints.Count)
                .ToArray()
        )
        {
            AddConstraint(j);
        }
    }

    private void AddConstraint(int j)
    {
        Constraint limits = _run.Problem.Constraints[j];
        if (!_constraints.ContainsKey(j))
        {
            _constraints[j] = new Regression(
                _ordered,
                _capacity,
                centre: double.IsFinite(limits.Upper) ? limits.Upper : limits.Lower
            );
        }
    }

    /// <summary>Points that compete to pass a bar, with their gains and their chances so far.</summary>
    private readonly ref struct Contest(
        ReadOnlySpan<double> units,
        ReadOnlySpan<double> gains,
        double bar,
        Span<double> chances
    )
    {
        private readonly ReadOnlySpan<double> _gains = gains;

        public ReadOnlySpan<double> Units { get; } = units;

        public Span<double> Chances { get; } = chances;

        /// <summary>Fills the rows with the next points that can still pass, and returns how many.</summary>
        public int NextInTheRunning(ref int next, scoped Span<int> rows)
        {
            int count = 0;
            for (; next < Chances.Length && count < rows.Length; next++)
            {
                rows[count] = next;
                count += Chances[next] * _gains[next] <= bar ? 0 : 1;
            }

            return count;
        }
    }
}
