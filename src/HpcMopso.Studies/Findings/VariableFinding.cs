using System.Text.Json.Nodes;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Findings;

/// <summary>Where the front has a variable, and whether a bound holds it there.</summary>
internal sealed class VariableFinding
{
    /// <summary>A bound or a limit is flagged from this share of the front on.</summary>
    public const double FlaggedShare = 0.1;

    /// <summary>
    /// Searches land on a bound exactly. A front that is merely near one may have found its own place.
    /// </summary>
    private const double OnBound = 1e-9;
    private readonly Variable _variable;
    private readonly int _front;
    private readonly List<double> _values = [];

    public VariableFinding(Result result, int column)
    {
        _variable = result.Problem.Variables[column];
        _front = result.Feasible ? result.Count : 0;
        int width = result.Problem.Variables.Count;
        for (int row = 0; row < _front; row++)
        {
            _values.Add(result.X[(row * width) + column]);
        }

        _values.RemoveAll(double.IsNaN);
        (string lower, string upper) = IsChoice ? ("first label", "last label") : ("lower bound", "upper bound");
        Flags = HasBounds ? [.. FlagOf(_variable.Lower, lower), .. FlagOf(_variable.Upper, upper)] : [];
    }

    public string Name => _variable.Name;

    /// <summary>Such as "40% on its lower bound".</summary>
    public string[] Flags { get; }

    private bool IsChoice => _variable.Kind == VariableKind.Choice;

    /// <summary>One with two values is always at an end.</summary>
    private bool HasBounds =>
        _variable is { IsOrdered: true, Kind: not (VariableKind.Permutation or VariableKind.Subset) }
        && _variable.Upper - _variable.Lower > (_variable.Step ?? (_variable.IsDiscrete ? 1 : 0)) * 1.5;

    /// <summary>Some values of a variable, in words.</summary>
    public static string Extent(Variable variable, IReadOnlyCollection<double> values) =>
        variable.Kind == VariableKind.Choice
            ? Quote.List(values.Distinct().Order().Select(label => variable.Labels[(int)label]))
            : Prose.Range(values.Min(), values.Max());

    public JsonNode ToJson() =>
        new JsonObject
        {
            ["name"] = Name,
            ["on_front"] = OnFront(),
            ["flags"] = Json.Array(Flags),
        };

    private string OnFront()
    {
        if (_front == 0 || _variable.Kind == VariableKind.Permutation)
        {
            return "";
        }

        if (_values is [])
        {
            return "never active";
        }

        string where =
            _variable.Kind == VariableKind.Subset
                ? $"chosen on {Prose.Percent(_values.Sum() / _front)}"
                : Extent(_variable, _values);
        return _values.Count < _front ? $"{where}; active on {Prose.Percent((double)_values.Count / _front)}" : where;
    }

    private string[] FlagOf(double bound, string name)
    {
        double range = _variable.IsLog ? bound : _variable.Upper - _variable.Lower;
        double near = _variable.IsDiscrete ? 0 : OnBound * range;
        double share = (double)_values.Count(value => Math.Abs(value - bound) <= near) / _front;
        return share >= FlaggedShare ? [$"{Prose.Percent(share)} on its {name}"] : [];
    }
}
