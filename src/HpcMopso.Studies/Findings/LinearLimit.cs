using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Findings;

/// <summary>
/// A linear constraint. No point that breaks it is tried, so only the front can show that it is active.
/// </summary>
internal sealed class LinearLimit(LinearConstraint linear, Problem problem)
{
    /// <summary>As a share of the size of its terms.</summary>
    private const double OnLimit = 1e-6;
    private const double Rounding = 1e-9;
    private readonly (int Column, double Factor)[] _terms = [.. linear.Row.Index().Where(term => term.Item != 0)];

    public LinearConstraint Limits => linear;

    /// <summary>Such as 2 width − gap.</summary>
    public string Name
    {
        get
        {
            const int MostNamed = 12;
            string Term((int Column, double Factor) term, int place)
            {
                string sign =
                    term.Factor < 0 ? "− "
                    : place > 0 ? "+ "
                    : "";
                string size = Math.Abs(term.Factor) == 1 ? "" : $"{Prose.Number(Math.Abs(term.Factor))} ";
                return sign + size + problem.Variables[term.Column].Name;
            }

            return string.Join(' ', _terms.Take(MostNamed).Select(Term)) + (_terms.Length > MostNamed ? " …" : "");
        }
    }

    /// <summary>Whether it is how the search keeps to a constraint whose formula is linear.</summary>
    public bool StandsFor(int constraint, Evaluation[] samples)
    {
        Constraint own = problem.Constraints[constraint];
        bool Agrees(Evaluation past)
        {
            (double sum, double size) = SumAt(past.X);
            double value = past.G[constraint];
            double allowed = own.Tolerance + (Rounding * (size + Math.Abs(value)));
            bool AgreesOn(double ours, double theirs) =>
                double.IsFinite(ours) ? Math.Abs(sum - ours - (value - theirs)) <= allowed : ours == theirs;
            return double.IsNaN(sum) || (AgreesOn(linear.Lower, own.Lower) && AgreesOn(linear.Upper, own.Upper));
        }

        return samples is [_, ..] && Array.TrueForAll(samples, Agrees);
    }

    /// <summary>Whether a point is on it, or one step of a variable would take the point past it.</summary>
    public bool Holds(ReadOnlySpan<double> x)
    {
        (double sum, double size) = SumAt(x);
        if (Math.Min(sum - linear.Lower, linear.Upper - sum) <= OnLimit * size)
        {
            return true;
        }

        foreach ((int column, double factor) in _terms)
        {
            Variable variable = problem.Variables[column];
            double step = variable.Step ?? (variable.IsDiscrete ? 1 : 0);
            bool Breaks(double change) =>
                sum + change > linear.Upper + (Rounding * size) || sum + change < linear.Lower - (Rounding * size);
            if (
                (x[column] < variable.Upper && Breaks(factor * step))
                || (x[column] > variable.Lower && Breaks(-factor * step))
            )
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The sum is NaN if none of its variables is active or has a default.</summary>
    private (double Sum, double Size) SumAt(ReadOnlySpan<double> x)
    {
        (double sum, double size, bool applies) = (0, 0, false);
        foreach ((int column, double factor) in _terms)
        {
            double? value = double.IsNaN(x[column]) ? problem.Variables[column].Default : x[column];
            applies |= value != null;
            sum += factor * (value ?? 0);
            size += Math.Abs(factor * (value ?? 0));
        }

        return (applies ? sum : double.NaN, size);
    }
}
