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
    private readonly List<int> _rejecting = [];

    /// <param name="quantities">The problem's.</param>
    /// <param name="constraints">As its file lists them. One on an array stands for each entry.</param>
    public CheapChecks(Quantities quantities, IEnumerable<(Constraint Limits, bool HasTolerance)> constraints)
    {
        _quantities = quantities;
        LinearForm?[] forms = quantities.LinearForms();
        foreach ((int listed, (Constraint limits, bool hasTolerance)) in constraints.Index())
        {
            Formula formula = quantities.FormulaOfConstraint(listed);
            bool isCheap = limits.HasLimit && !formula.Slots.Any(quantities.NeedsSolver);
            Constraint Named(string column) => new(column, limits.Lower, limits.Upper, limits.Tolerance);
            IEnumerable<Constraint> entries = formula.Shape is []
                ? [limits]
                : quantities.ColumnsOfConstraint(listed).Select(Named);
            foreach ((Constraint entry, LinearForm? form) in entries.Zip(formula.AsLinear(slot => forms[slot])))
            {
                if (isCheap && form != null && IsUsable(form))
                {
                    AddLinear(form, entry, hasTolerance ? entry.Tolerance : 0);
                    continue;
                }

                _rejecting.AddRange(isCheap ? [Constraints.Count] : []);
                Constraints.Add(entry);
            }
        }
    }

    /// <summary>All of the problem's constraints.</summary>
    public List<Constraint> Constraints { get; } = [];

    public List<LinearConstraint> Linear { get; } = [];

    public RejectionTally Tally { get; } = new();

    public bool HasFormulas => _rejecting.Count > 0;

    /// <summary>The user's own check, while it is open. It only sees points that pass the formulas.</summary>
    public Func<double[], double>? Program { get; set; }

    public void Check(ReadOnlySpan<double> x, Span<double> violations)
    {
        int width = _quantities.Variables.Length;
        for (int row = 0; row < violations.Length; row++)
        {
            double[] point = x.Slice(row * width, width).ToArray();
            double violation = HasFormulas ? Violation(_quantities.CheapConstraints(point)) : 0;
            violations[row] = violation == 0 && Program != null ? Program(point) : violation;
            Tally.NotePoint(failedPrecheck: violation == 0 && !(violations[row] <= 0));
        }
    }

    private static bool IsUsable(LinearForm form) =>
        form.Terms.Values.Any(factor => factor != 0) && form.Terms.Values.Append(form.Constant).All(double.IsFinite);

    /// <summary>
    /// Taking a formula that lacks a variable for a rejection would hide the fault, so that stops the run.
    /// </summary>
    private double Violation(Reading[] values)
    {
        double Of(int j) => double.IsNaN(values[j].Number) ? double.NaN : Constraints[j].Violation(values[j].Number);
        bool isRejected = _rejecting.Exists(j => Of(j) > 0);
        if (!isRejected && _rejecting.FindIndex(j => values[j].IsMissing) is >= 0 and int place)
        {
            int lacking = _rejecting[place];
            throw new InvalidDataException(_quantities.LackOf(Constraints[lacking].Name, values[lacking]));
        }

        List<int> broken = _rejecting.FindAll(j => !values[j].IsMissing && Of(j) != 0);
        broken.ForEach(j => Tally.NoteBroken(Constraints[j], values[j].Number));
        return broken.Sum(Of);
    }

    private void AddLinear(LinearForm form, Constraint limits, double tolerance)
    {
        Variable[] variables = _quantities.Variables;
        Problem.RequireRoomForLinear(Linear.Count + 1, variables.Length);
        double Size(Variable variable) =>
            Math.Max(Math.Max(Math.Abs(variable.Lower), Math.Abs(variable.Upper)), Math.Abs(variable.Default ?? 0));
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
