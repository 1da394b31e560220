using HpcMopso.Problems;
using HpcMopso.Problems.Catalogues;
using HpcMopso.Problems.Groups;
using HpcMopso.Studies.Formulas;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.ProblemFiles;

/// <summary>A column of a point, as a problem file declares it.</summary>
/// <param name="Variable">What the optimiser sees.</param>
/// <param name="Default">What programs and formulas get while it is inactive, or NaN.</param>
/// <param name="Labels">A choice's. Its default may be one more, at their end.</param>
internal sealed record Input(Variable Variable, double Default = double.NaN, LabelSet? Labels = null)
{
    /// <summary>Whether the file spells a bound as 2.0 and not as 2.</summary>
    public bool IsWrittenAsReal { get; init; }

    /// <summary>Whether a deck must give it a decimal point, without which Fortran would assume one.</summary>
    public bool NeedsPoint =>
        Variable is { Kind: VariableKind.Real } own && ((IsWrittenAsReal && own.Step == null) || CanTakeFractions(own));

    /// <summary>As a program gets it.</summary>
    public string Spell(double value) =>
        double.IsNaN(value) ? "nan" : Labels?.Texts[(int)value] ?? Numbers.Format(Variable, value);

    private static bool CanTakeFractions(Variable real) =>
        !double.IsInteger(real.Lower) || (real.Step is { } step ? !double.IsInteger(step) : real.Lower != real.Upper);
}

/// <summary>A problem file's variables as its programs and its formulas get them. They have the first slots.</summary>
internal sealed class Inputs
{
    private readonly Input[] _columns;
    private readonly Dictionary<string, Symbol> _names = [];

    public Inputs(Input[] columns)
    {
        _columns = columns;
        Variables = Array.ConvertAll(columns, column => column.Variable);
        (VariableGroup Group, int FirstColumn)[] groups = [.. VariableGroup.Of(Variables)];
        Conditions = new Conditions(Variables, groups);
        foreach ((int slot, Input column) in columns.Index())
        {
            _names[column.Variable.Name] = new Symbol(slot, []) { Labels = column.Labels };
        }

        foreach ((VariableGroup group, int slot) in groups)
        {
            LabelSet? members = group is SubsetGroup subset ? new LabelSet(group.Name, subset.Labels) : null;
            _names.TryAdd(
                group.Name,
                new Symbol(slot, group.Shape) { Labels = columns[slot].Labels, Members = members }
            );
            foreach (CatalogueColumn property in Variables[slot].Catalogue?.Columns ?? [])
            {
                string name = RowProperties.NameOf(Variables[slot], property);
                _names.TryAdd(name, SymbolOf(name, property, slot));
            }
        }
    }

    public Variable[] Variables { get; }

    public Conditions Conditions { get; }

    /// <summary>Those of the columns, of the variables that have several, and of the catalogues' properties.</summary>
    public IReadOnlyDictionary<string, Symbol> Names => _names;

    public Input this[int column] => _columns[column];

    /// <summary>By column. What is inactive has its default, or is missing.</summary>
    public Reading Read(int column, double value) =>
        !double.IsNaN(value) ? new Reading(value)
        : double.IsNaN(_columns[column].Default) ? Reading.Missing(column)
        : new Reading(_columns[column].Default, Standing.Default);

    /// <summary>By column. What is inactive has its default, or is nan, so that the others keep their places.</summary>
    public string[] Words(double[] x) => [.. _columns.Select((column, k) => column.Spell(Read(k, x[k]).Number))];

    /// <summary>What a name gives at a point: an array's entries or a subset's labels, with blanks between.</summary>
    public string Spell(Symbol name, double[] x)
    {
        double ValueAt(int slot) => Read(slot, x[slot]).Number;
        string WordAt(int slot) =>
            double.IsNaN(ValueAt(slot)) ? "nan"
            : name.Table is { } numbers ? Numbers.Format(numbers[(int)ValueAt(slot)])
            : name.Labels?.Texts[(int)ValueAt(slot)] ?? _columns[slot].Spell(ValueAt(slot));
        IEnumerable<string> words = name.Members?.Texts.Where((_, place) => ValueAt(name.Slot + place) == 1)
            ?? name.Slots.Select(WordAt);
        return string.Join(' ', words);
    }

    /// <summary>The rest of a message about something that uses a column while it is inactive.</summary>
    public string Lack(int column)
    {
        Variable variable = Variables[column];
        string name = variable.Group.Name;
        string conditions = string.Join(" and ", variable.Conditions);
        return $"uses '{name}' where that is inactive: it is only active when {conditions}. "
            + $"Give '{name}' a default, or in a formula write if(active({name}), …, …)";
    }

    /// <summary>A default that is no row stands for each property.</summary>
    private Symbol SymbolOf(string name, CatalogueColumn property, int slot)
    {
        string[] beyond = [.. _columns[slot].Labels!.Texts.Skip(property.Count)];
        return property.Texts is { } texts
            ? new Symbol(slot, []) { Labels = new LabelSet(name, [.. texts, .. beyond]) }
            : new Symbol(slot, []) { Table = [.. property.Numbers!, .. beyond.Select(LabelSet.NumberOf)] };
    }
}
