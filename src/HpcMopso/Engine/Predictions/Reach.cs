using HpcMopso.Problems.Linear;

namespace HpcMopso.Engine.Predictions;

/// <summary>The part of the space that some results cover.</summary>
internal sealed class Reach
{
    /// <summary>A value is outside once it passes the rows' by this share of their range.</summary>
    private const double Margin = 0.1;

    /// <summary>A design is far from the rows beyond this many times the widest gap among them.</summary>
    private const double Far = 1.5;
    private const int MostGaps = 300;
    private const int MostFailures = 2000;

    private readonly Problem _problem;
    private readonly Features _features;
    private readonly LinearRows _linear;
    private readonly double[][] _points;
    private readonly double[][] _failures;
    private readonly HashSet<double>[] _values;
    private readonly (double Least, double Most)[] _ranges;
    private readonly double _farthest;

    public Reach(Problem problem, Features features, Case[] cases, IEnumerable<Evaluation> failures)
    {
        (_problem, _features) = (problem, features);
        _linear = new LinearRows(problem);
        _points = Array.ConvertAll(cases, own => own.Point);
        _failures = [.. failures.TakeLast(MostFailures).Select(past => features.Of(past.X)).OfType<double[]>()];
        _values = [.. problem.Variables.Select((_, k) => cases.Select(own => own.Results[0].X[k]).ToHashSet())];
        _ranges = Array.ConvertAll(_values, values =>
            (values.Where(double.IsFinite).DefaultIfEmpty(double.NaN).Min(), values.Max())
        );
        double GapAround(double[] point) => Nearest(point, _points.Where(other => other != point));
        _farthest = Far * Far * _points.Take(MostGaps).Max(GapAround);
    }

    /// <summary>How a design lies outside it, or null if it does not.</summary>
    public string? DoubtOf(double[] x, double[] point)
    {
        if (x.Select(DoubtOf).FirstOrDefault(doubt => doubt != null) is { } ofVariable)
        {
            return ofVariable;
        }

        double gap = Nearest(point, _points);
        if (gap > 0 && _linear.FaultOf(x) is { } broken)
        {
            return broken;
        }

        if (Nearest(point, _failures) < gap)
        {
            return "the nearest evaluation failed";
        }

        return gap > _farthest ? "no row is near it" : null;
    }

    private double Nearest(double[] point, IEnumerable<double[]> others) =>
        others.Select(other => _features.SquaredDistance(point, other)).DefaultIfEmpty(double.PositiveInfinity).Min();

    private string? DoubtOf(double value, int column)
    {
        Variable variable = _problem.Variables[column];
        if (
            double.IsNaN(value)
            || _values[column].Contains(value)
            || variable.Catalogue != null
            || variable.PermutationName != null
        )
        {
            return null;
        }

        if (variable.Kind == VariableKind.Choice)
        {
            return $"no row has {variable.Name} = {variable.Labels[(int)value]}";
        }

        (double least, double most) = _ranges[column];
        double Scaled(double own) => variable.IsLog || variable.Kind == VariableKind.Log ? Math.Log(own) : own;
        double margin = Margin * (Scaled(most) - Scaled(least));
        if (Scaled(value) >= Scaled(least) - margin && Scaled(value) <= Scaled(most) + margin)
        {
            return null;
        }

        string rows = double.IsNaN(most) ? "no row has it" : $"the rows have {least:g6} to {most:g6}";
        return $"{variable.Name} is {value:g6}, and {rows}";
    }
}
