using HpcMopso.Studies.Formulas;

namespace HpcMopso.Studies.ProblemFiles;

/// <summary>
/// The constraints whose formulas need no solver. The search stays within the linear ones, and the others are the
/// problem's precheck. All stay constraints too, so that their values are recorded.
/// </summary>
internal sealed class CheapChecks
{
    /// <summary>
    /// The core keeps to a linear constraint within 1e-12 of the size of its terms. This much more, as a tolerance,
    /// keeps a point on the limit from being judged infeasible for a rounding error.
    /// </summary>
    private const double Rounding = 4e-12;

    private readonly Quantities _quantities;
    private readonly List<(int Slot, Constraint Limits)> _formulas = [];

    public CheapChecks(Quantities quantities, IEnumerable<(Constraint Limits, bool HasTolerance)> constraints)
    {
        _quantities = quantities;
        LinearForm?[] forms = quantities.LinearForms();
        foreach ((Constraint limits, bool hasTolerance) in constraints)
        {
            int slot = quantities.SlotOfConstraint(Constraints.Count);
            bool isCheap = limits.HasLimit && !quantities.NeedsSolver(slot);
            if (isCheap && forms[slot] is { } form && IsUsable(form))
            {
                AddLinear(form, limits, hasTolerance ? limits.Tolerance : 0);
                continue;
            }

            Constraints.Add(limits);
            if (isCheap)
            {
                _formulas.Add((slot, limits));
            }
        }
    }

    /// <summary>All of the problem's constraints.</summary>
    public List<Constraint> Constraints { get; } = [];

    public List<LinearConstraint> Linear { get; } = [];

    public bool HasFormulas => _formulas.Count > 0;

    /// <summary>The user's own check, while it is open. It only sees points that pass the formulas.</summary>
    public Func<double[], double>? Program { get; set; }

    public void Check(ReadOnlySpan<double> x, Span<double> violations)
    {
        int width = _quantities.Variables.Length;
        for (int row = 0; row < violations.Length; row++)
        {
            double[] point = x.Slice(row * width, width).ToArray();
            double violation = HasFormulas ? Violation(_quantities.Compute(point)) : 0;
            violations[row] = violation == 0 && Program != null ? Program(point) : violation;
        }
    }

    private static bool IsUsable(LinearForm form) =>
        form.Terms.Values.Any(factor => factor != 0) && form.Terms.Values.Append(form.Constant).All(double.IsFinite);

    private double Violation(double[] values) =>
        _formulas.Sum(check =>
            double.IsNaN(values[check.Slot]) ? double.NaN : check.Limits.Violation(values[check.Slot])
        );

    private void AddLinear(LinearForm form, Constraint limits, double tolerance)
    {
        Variable[] variables = _quantities.Variables;
        double Size(Variable variable) => Math.Max(Math.Abs(variable.Lower), Math.Abs(variable.Upper));
        double terms = form
            .Terms.OrderBy(term => term.Key)
            .Sum(term => Math.Abs(term.Value) * Size(variables[term.Key]));
        double slack = Rounding * (terms + Math.Abs(form.Constant));
        Constraints.Add(new Constraint(limits.Name, limits.Lower, limits.Upper, tolerance + slack));
        Linear.Add(
            new LinearConstraint(
                variables.Select((_, slot) => form.Terms.GetValueOrDefault(slot)),
                limits.Lower - tolerance - form.Constant,
                limits.Upper + tolerance - form.Constant
            )
        );
    }
}
