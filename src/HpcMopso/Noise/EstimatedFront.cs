using HpcMopso.Archives;
using HpcMopso.Fronts;

namespace HpcMopso.Noise;

/// <summary>
/// The front of a table of noisy results. Its designs are feasible by their estimates, and stay non-dominated when each
/// objective is made worse by its error, which keeps out those that may only have been lucky.
/// </summary>
internal sealed class EstimatedFront
{
    /// <summary>In standard errors.</summary>
    private const double Caution = 1.5;

    /// <summary>The models are checked on this many designs, or on this share of them.</summary>
    private const int LeastWitnesses = 150;
    private const double WitnessShare = 0.7;

    private readonly Measurements _table;
    private readonly Problem _problem;

    // By output and design.
    private readonly Estimate[][] _estimates;

    public EstimatedFront(Survey survey, Problem problem)
    {
        Measurements table = survey.Table;
        (_table, _problem) = (table, problem);
        OutputEstimates?[] outputs =
        [
            .. Enumerable
                .Range(0, table.Outputs)
                .Select(output => LimitedBy(output) < 0 ? new OutputEstimates(survey, output) : null),
        ];
        bool hasModels = Array.Exists(outputs, own => own is { HasModel: true });
        bool[] isWitness = hasModels ? Witnesses(ByOutput(outputs, own => own.Suggestions()), survey) : [];
        _estimates = ByOutput(outputs, own => own.Estimates(isWitness));

        double[] violations = ViolationsBy(_estimates);
        int[] feasible = [.. Enumerable.Range(0, table.Count).Where(design => violations[design] == 0)];
        IsFeasible = feasible.Length > 0;
        IEnumerable<int> designs = IsFeasible
            ? NonDominated(NonDominated(feasible, _estimates, Caution), _estimates, errors: 0)
            : LeastViolating(violations).Take(1);
        Designs = [.. designs.OrderBy(table.Id)];
    }

    public bool IsFeasible { get; }

    /// <summary>In id order. If none is feasible, it is the least-violating one.</summary>
    public int[] Designs { get; }

    /// <summary>Objectives are as minimised.</summary>
    public Estimate this[int design, int output] => _estimates[output][design];

    /// <summary>
    /// That all its true constraint values keep their limits, if their errors are independent and normal.
    /// </summary>
    public double ChanceOfFeasible(int design)
    {
        double chance = 1;
        foreach ((int j, Constraint limits) in _problem.Constraints.Index().Where(pair => pair.Item.HasLimit))
        {
            (double value, double error) = this[design, _table.Objectives + j];
            double Below(double limit) => Normal.Below((limit - value) / error);
            chance *=
                error == 0 || double.IsNaN(value)
                    ? (limits.Violation(value) == 0 ? 1 : 0)
                    : Below(limits.Upper + limits.Tolerance) - Below(limits.Lower - limits.Tolerance);
        }

        return chance;
    }

    private static IEnumerable<int> LeastViolating(double[] violations) =>
        Enumerable
            .Range(0, violations.Length)
            .Where(design => violations[design] < Score.FailedViolation)
            .OrderBy(design => violations[design]);

    /// <summary>The objective that an output is a limit on, or −1.</summary>
    private int LimitedBy(int output) =>
        output < _table.Objectives ? -1 : _problem.ObjectiveLimits.ObjectiveOf(output - _table.Objectives);

    /// <summary>A limit on an objective has that objective's values, with the user's sign.</summary>
    private Estimate[][] ByOutput(OutputEstimates?[] outputs, Func<OutputEstimates, Estimate[]> estimate)
    {
        var all = new Estimate[outputs.Length][];
        for (int output = 0; output < all.Length; output++)
        {
            int objective = LimitedBy(output);
            double sign = objective >= 0 && _problem.Objectives[objective].Maximize ? -1 : 1;
            all[output] = outputs[output] is { } own
                ? estimate(own)
                : Array.ConvertAll(all[objective], limited => limited with { Value = sign * limited.Value });
        }

        return all;
    }

    /// <summary>
    /// The designs that the models think best. Their own results played no part in that, so they show how much the
    /// models flatter where it matters.
    /// </summary>
    private bool[] Witnesses(Estimate[][] suggested, Survey survey)
    {
        double[] violations = ViolationsBy(suggested);
        int[] left =
        [
            .. Enumerable.Range(0, _table.Count).Where(design => violations[design] == 0 && survey.IsFair(design)),
        ];
        bool[] isWitness = new bool[_table.Count];
        int wanted = Math.Min(LeastWitnesses, (int)(WitnessShare * _table.Count));
        while (wanted > 0 && left.Length > 0)
        {
            int[] layer = NonDominated(left, suggested, errors: 0);
            Array.ForEach(layer, design => isWitness[design] = true);
            left = Array.FindAll(left, design => !isWitness[design]);
            wanted -= layer.Length;
        }

        IEnumerable<int> nearest = wanted > 0 ? LeastViolating(violations).Where(design => !isWitness[design]) : [];
        Array.ForEach([.. nearest.Take(wanted)], design => isWitness[design] = true);
        return isWitness;
    }

    private double[] ViolationsBy(Estimate[][] estimates)
    {
        double[] values = new double[estimates.Length];
        double ViolationOf(int design)
        {
            for (int output = 0; output < values.Length; output++)
            {
                values[output] = estimates[output][design].Value;
            }

            return _table.ViolationOf(values);
        }

        return [.. Enumerable.Range(0, _table.Count).Select(ViolationOf)];
    }

    /// <summary>With each objective made worse by some of its errors.</summary>
    private int[] NonDominated(int[] designs, Estimate[][] estimates, double errors)
    {
        int m = _table.Objectives;
        double[] points = new double[designs.Length * m];
        for (int cell = 0; cell < points.Length; cell++)
        {
            Estimate own = estimates[cell % m][designs[cell / m]];
            double doubt = own.Error + own.Dissent;
            points[cell] = double.IsFinite(doubt) ? own.Value + (errors * doubt) : own.Value;
        }

        bool[] keep = new bool[designs.Length];
        NonDominatedFilter.Mark(points, m, keep);
        return [.. designs.Where((_, row) => keep[row])];
    }
}
