using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using HpcMopso.Problems;
using HpcMopso.Problems.Catalogues;

namespace HpcMopso;

/// <summary>A property of each candidate: numbers, with NaN where one is missing, or texts.</summary>
public sealed class CatalogueColumn
{
    /// <summary>A column of numbers.</summary>
    public CatalogueColumn(string name, IEnumerable<double> numbers)
    {
        Name = Check.Name(name, "column of a catalogue");
        Numbers = [.. numbers.Take(Limits.Choices + 1).Select(number => double.IsNaN(number) ? double.NaN : number)];
    }

    /// <summary>A column of texts.</summary>
    public CatalogueColumn(string name, IEnumerable<string> texts)
    {
        Name = Check.Name(name, "column of a catalogue");
        Texts = [.. texts.Take(Limits.Choices + 1)];
    }

    /// <summary>Its heading.</summary>
    public string Name { get; }

    /// <summary>Null if it holds texts.</summary>
    public IReadOnlyList<double>? Numbers { get; }

    /// <summary>Null if it holds numbers.</summary>
    public IReadOnlyList<string>? Texts { get; }

    internal int Count => Numbers?.Count ?? Texts!.Count;

    internal Extra At(int row, string name) => Texts == null ? new(name, Numbers![row]) : new(name, Texts[row]);
}

/// <summary>A table of candidates. The searches take rows to be alike if their columns are.</summary>
public sealed class Catalogue
{
    private readonly Lazy<RowTree?> _tree;

    /// <param name="labels">A distinct name for each row.</param>
    /// <param name="columns">Each has a cell for each row.</param>
    public Catalogue(IEnumerable<string> labels, params IEnumerable<CatalogueColumn> columns)
    {
        Labels = [.. labels.Take(Limits.Choices + 1)];
        Check.Range("the number of a catalogue's rows", Labels.Count, 1, Limits.Choices);
        int mostColumns = Limits.CatalogueCells / Labels.Count;
        Columns = [.. columns.Take(mostColumns + 1)];
        Check.Range("a catalogue's rows times columns", (double)Labels.Count * Columns.Count, 0, Limits.CatalogueCells);
        var names = new HashSet<string>();
        foreach (CatalogueColumn column in Columns)
        {
            Check.Length($"the catalogue's column '{column.Name}'", column.Count, Labels.Count, 1);
            if (!names.Add(column.Name))
            {
                throw Check.Error($"a catalogue has the column '{column.Name}' twice");
            }
        }

        _tree = new(() => RowPlaces.Of(Columns) is [_, ..] axes ? new RowTree(axes) : null);
    }

    /// <summary>The rows' names.</summary>
    public IReadOnlyList<string> Labels { get; }

    /// <summary>What is known of each row.</summary>
    public IReadOnlyList<CatalogueColumn> Columns { get; }

    /// <summary>The rows' places in the unit cube. Null if no column tells them apart.</summary>
    internal RowTree? Tree => _tree.Value;

    /// <summary>It differs wherever a label or a cell does.</summary>
    internal string Describe()
    {
        var hash = new XxHash64();
        void Add(IEnumerable<string> texts) => hash.Append(Encoding.UTF8.GetBytes(string.Join('\0', texts)));
        Add(Labels);
        foreach (CatalogueColumn column in Columns)
        {
            Add([column.Name, .. column.Texts ?? []]);
            hash.Append(MemoryMarshal.AsBytes((column.Numbers ?? []).Select(cell => cell + 0.0).ToArray().AsSpan()));
        }

        return $", a table of {Columns.Count} columns with the checksum {hash.GetCurrentHashAsUInt64():x16}";
    }
}
