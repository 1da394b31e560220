using System.Globalization;
using HpcMopso.Problems.Groups;

namespace HpcMopso.Problems;

/// <summary>A condition in the terms of a point: its parent's column, and the values that pass.</summary>
internal sealed record Requirement(int Parent, HashSet<double> Values);

/// <summary>The columns of a variable that has conditions.</summary>
internal sealed record Gate(int FirstColumn, int Width, Requirement[] Requirements)
{
    /// <summary>An inactive parent is NaN, which passes nothing.</summary>
    public bool IsOpen(ReadOnlySpan<double> x)
    {
        foreach (Requirement requirement in Requirements)
        {
            if (!requirement.Values.Contains(x[requirement.Parent] + 0.0))
            {
                return false;
            }
        }

        return true;
    }
}

/// <summary>Says which of a problem's variables are active at a point. The columns of the others hold NaN.</summary>
internal sealed class Conditions
{
    private const int MostListed = 20;
    private readonly IReadOnlyList<Variable> _variables;
    private readonly Gate?[] _byColumn = [];
    private readonly HashSet<Gate> _neverOpen = [];

    public Conditions(IReadOnlyList<Variable> variables, IEnumerable<(VariableGroup Group, int FirstColumn)> groups)
    {
        _variables = variables;
        var conditional = groups.Where(group => variables[group.FirstColumn].Conditions.Count > 0).ToList();
        if (conditional.Count == 0)
        {
            return;
        }

        var columns = variables.Index().ToDictionary(column => column.Item.Name, column => column.Index);
        _byColumn = new Gate?[variables.Count];
        foreach ((VariableGroup group, int first) in conditional)
        {
            Requirement[] requirements = [.. variables[first].Conditions.Select(own => Resolve(group, own, columns))];
            Array.Fill(_byColumn, new Gate(first, group.Width, requirements), first, group.Width);
        }

        Gates = ParentsFirst([.. conditional.Select(group => _byColumn[group.FirstColumn]!)]);
        foreach (Gate gate in Gates)
        {
            if (Array.Exists(gate.Requirements, own => own.Values.Count == 0 || IsNeverActive(own.Parent)))
            {
                _neverOpen.Add(gate);
            }
        }
    }

    /// <summary>Each comes after those of its parents.</summary>
    public Gate[] Gates { get; } = [];

    public bool IsEmpty => _byColumn.Length == 0;

    /// <summary>Null if the column is always active.</summary>
    public Gate? GateOf(int column) => IsEmpty ? null : _byColumn[column];

    /// <summary>At a point whose inactive parents are NaN.</summary>
    public bool IsActive(int column, ReadOnlySpan<double> x) => GateOf(column)?.IsOpen(x) ?? true;

    /// <summary>Whether a parent is fixed at a value that rules the column out.</summary>
    public bool IsNeverActive(int column) => GateOf(column) is { } gate && _neverOpen.Contains(gate);

    /// <summary>Writes NaN over the variables that are inactive.</summary>
    public void Blank(Span<double> x)
    {
        foreach (Gate gate in Gates)
        {
            if (!gate.IsOpen(x))
            {
                x.Slice(gate.FirstColumn, gate.Width).Fill(double.NaN);
            }
        }
    }

    /// <summary>Null if just the inactive variables are NaN, among those that have conditions.</summary>
    public string? FaultOf(ReadOnlySpan<double> x)
    {
        foreach (Gate gate in Gates)
        {
            bool isOpen = gate.IsOpen(x);
            for (int column = gate.FirstColumn; column < gate.FirstColumn + gate.Width; column++)
            {
                if (double.IsNaN(x[column]) == isOpen)
                {
                    Variable variable = _variables[column];
                    string fault = isOpen ? "has no value, but is active" : "has a value, but is only active";
                    return $"'{variable.Name}' {fault} when {string.Join(" and ", variable.Conditions)}";
                }
            }
        }

        return null;
    }

    /// <summary>The value that a text stands for, or NaN if the parent cannot take it.</summary>
    private static double ValueOf(Variable parent, string text)
    {
        static double Number(string text) =>
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double n) ? n : double.NaN;
        double number = Number(text) + 0.0;
        if (parent.Kind == VariableKind.Integer)
        {
            return parent.Takes(number) ? number : double.NaN;
        }

        int index = parent.IndexOfLabel(text);
        index = index >= 0 ? index : parent.Labels.ToList().FindIndex(label => Number(label) == number);
        return index >= 0 ? index : double.NaN;
    }

    private static string Listed(IEnumerable<string> names)
    {
        string[] first = [.. names.Take(MostListed + 1)];
        return string.Join(", ", first.Take(MostListed)) + (first.Length > MostListed ? ", …" : "");
    }

    /// <summary>A fixed parent may lack the values, so that fixing it needs no other change.</summary>
    private Requirement Resolve(VariableGroup child, Condition condition, Dictionary<string, int> columns)
    {
        string context = $"variable '{child.Name}': its condition";
        static bool CanBeParent(Variable variable) => variable.Kind is VariableKind.Choice or VariableKind.Integer;
        if (!columns.TryGetValue(condition.Parent, out int column) || !CanBeParent(_variables[column]))
        {
            bool exists = _variables.Any(own => own.Name == condition.Parent || own.Group.Name == condition.Parent);
            string fault = exists ? "is not a single choice or integer" : "is no variable";
            string parents = Listed(_variables.Where(CanBeParent).Select(variable => variable.Name));
            string advice = parents == "" ? "only a choice or an integer can be a parent" : $"choose from {parents}";
            throw Check.Error($"{context} names '{condition.Parent}', which {fault}; {advice}");
        }

        Variable parent = _variables[column];
        Check.Range($"{context}'s number of values of '{parent.Name}'", condition.Values.Count, 1, Limits.Choices);
        double[] values = [.. condition.Values.Select(text => ValueOf(parent, text))];
        if (Array.IndexOf(values, double.NaN) is >= 0 and int unknown && parent.Lower < parent.Upper)
        {
            string known =
                parent.Kind == VariableKind.Choice
                    ? $"choose from {Listed(parent.Labels)}"
                    : FormattableString.Invariant($"it takes whole numbers from {parent.Lower} to {parent.Upper}");
            throw Check.Error(
                $"{context} lists '{condition.Values[unknown]}', which '{parent.Name}' never is; {known}"
            );
        }

        return new Requirement(column, [.. values.Where(value => !double.IsNaN(value))]);
    }

    private Gate[] ParentsFirst(Gate[] gates)
    {
        var places = gates.Index().ToDictionary(gate => gate.Item, gate => gate.Index);
        IEnumerable<int> Parents(int gate) =>
            gates[gate].Requirements.Select(own => GateOf(own.Parent)).OfType<Gate>().Select(parent => places[parent]);
        int[] order = Dependencies.Order(gates.Length, Parents, out int[] cycle);
        if (cycle.Length > 0)
        {
            string names = Listed(cycle.Select(gate => $"'{_variables[gates[gate].FirstColumn].Group.Name}'"));
            throw Check.Error($"the conditions of {names} form a cycle, so none could be active; remove one of them");
        }

        return Array.ConvertAll(order, gate => gates[gate]);
    }
}
