using HpcMopso.Problems;

namespace HpcMopso.Engine.Earlier;

/// <summary>Which column of a table holds each of some names.</summary>
internal sealed class ColumnMap
{
    /// <summary>Columns that only number the rows, as this package and pandas write them.</summary>
    private static readonly string[] s_rowNumbers = ["id", "Unnamed: 0", ""];

    private readonly NamedTable _table;
    private readonly Dictionary<string, int> _columns = [];
    private readonly ILookup<string?, int> _entries;

    /// <param name="table">The table.</param>
    /// <param name="variables">The names of a problem's variables.</param>
    /// <param name="outputs">The other names to look for.</param>
    public ColumnMap(NamedTable table, string[] variables, IEnumerable<string> outputs)
    {
        _table = table;
        _entries = Enumerable.Range(0, table.Columns.Length).ToLookup(column => Shapes.ArrayOf(table.Columns[column]));
        string[] names = [.. variables.Union(outputs)];
        Claim(names, name => name == "id" && table.Columns.Contains("id_") ? "id_" : name, column => column);
        if (table.Variables != null)
        {
            return;
        }

        Claim(names, Loose, Loose);
        Claim([.. names.Where(name => _entries[name].Count() < 2)], Loose, column => Loose(WithoutUnit(column)));
        int[] free = [.. Others];
        bool areUnnamed = variables.Index().All(variable => variable.Item == $"x{variable.Index + 1}");
        if (areUnnamed && _columns.Count == 0 && free.Length == variables.Length)
        {
            _columns = variables.Zip(free).ToDictionary();
        }
    }

    public string[] Headings => _table.Columns;

    /// <summary>The columns that no name has, and that do not just number the rows.</summary>
    public IEnumerable<int> Others =>
        Enumerable
            .Range(0, _table.Columns.Length)
            .Except(_columns.Values)
            .Where(column => _table.Variables != null || !s_rowNumbers.Contains(_table.Columns[column]));

    /// <summary>Letter case, spacing and the choice of blank, hyphen or underscore make no difference.</summary>
    public static string Loose(string name) =>
        string.Concat(name.Where(c => !char.IsWhiteSpace(c) && c is not ('_' or '-' or '\u200B'))).ToUpperInvariant();

    public bool Has(string name) => _columns.ContainsKey(name);

    /// <summary>The place of a name's column, or −1.</summary>
    public int IndexOf(string name) => _columns.GetValueOrDefault(name, -1);

    /// <summary>The columns that hold the entries of an array, such as stress[0] and stress[1].</summary>
    public IEnumerable<int> EntriesOf(string array) => _entries[array];

    /// <summary>Null if there is no such column, or the cell is blank.</summary>
    public Value? Cell(NamedRow row, string name) =>
        _columns.TryGetValue(name, out int column) ? row.Cells[column] : null;

    /// <summary>A heading such as "temp (°C)" or "time [min]", up to its bracket.</summary>
    private static string WithoutUnit(string column) =>
        column.TrimEnd() is [.., ')' or ']'] && column.AsSpan().IndexOfAny('(', '[') is > 0 and int bracket
            ? column[..bracket]
            : column;

    /// <summary>Gives each name that has no column yet the free one with its key.</summary>
    private void Claim(string[] names, Func<string, string> keyOfName, Func<string, string> keyOfColumn)
    {
        var taken = _columns.Values.ToHashSet();
        ILookup<string, int> byKey = Enumerable
            .Range(0, _table.Columns.Length)
            .ToLookup(column => keyOfColumn(_table.Columns[column]));
        foreach (string name in names.Where(name => !Has(name)))
        {
            int[] found = [.. byKey[keyOfName(name)].Where(column => !taken.Contains(column))];
            if (found.Length > 1)
            {
                throw Check.Error(
                    $"{_table.Name}: columns {found[0] + 1} and {found[1] + 1} are both called '{name}'; rename one"
                );
            }

            if (found is [int column])
            {
                _columns[name] = column;
                taken.Add(column);
            }
        }
    }
}
