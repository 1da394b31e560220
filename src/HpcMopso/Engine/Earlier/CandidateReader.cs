using HpcMopso.Problems.Catalogues;

namespace HpcMopso.Engine.Earlier;

/// <summary>
/// Finds the candidate that a table's row means: by its label, or if it has none by its properties. A label that is
/// only a number changes when a catalogue is sorted, so any properties beside it have the last word.
/// </summary>
internal sealed class CandidateReader
{
    /// <summary>A spreadsheet may have rounded a property by this share.</summary>
    private const double Rounding = 1e-6;

    private readonly Variable _variable;
    private readonly (CatalogueColumn Column, int Place)[] _listed;
    private readonly bool _isNumbered;
    private readonly ColumnMap _columns;

    public CandidateReader(Problem problem, Variable variable, ColumnMap columns)
    {
        (_variable, _columns) = (variable, columns);
        int PlaceOf(CatalogueColumn column) =>
            NamesOf(problem, variable, column).Select(columns.IndexOf).FirstOrDefault(place => place >= 0, -1);
        _listed = [.. variable.Catalogue!.Columns.Select(own => (own, PlaceOf(own))).Where(own => own.Item2 >= 0)];
        _isNumbered = variable.Labels.All(label => label.All(char.IsAsciiDigit));
    }

    /// <summary>Whether the table has any of its properties.</summary>
    public bool HasProperties => _listed.Length > 0;

    /// <summary>A sentence on the first row so far whose candidate now has other properties, or nothing.</summary>
    public string Remark { get; private set; } = "";

    /// <summary>The headings under which a table may have the properties of a problem's candidates.</summary>
    public static IEnumerable<string> Headings(Problem problem) =>
        from variable in problem.Variables
        from column in variable.Catalogue?.Columns ?? []
        from name in NamesOf(problem, variable, column)
        select name;

    /// <summary>Where the candidates are the only variable, a property needs no prefix.</summary>
    public static IEnumerable<string> NamesOf(Problem problem, Variable variable, CatalogueColumn column)
    {
        string[] names = [RowProperties.NameOf(variable, column), column.Name];
        return names.Take(problem.Variables.Count == 1 ? 2 : 1).Where(name => !problem.Names.Contains(name));
    }

    public bool GoesByProperties(NamedRow row) =>
        Given(row).Any() && (_isNumbered || !IsFilled(_columns.Cell(row, _variable.Name)));

    /// <summary>NaN unless the row means just one.</summary>
    /// <param name="row">The table's row.</param>
    /// <param name="labelled">The candidate that its label names, or NaN.</param>
    public double Find(NamedRow row, double labelled)
    {
        (CatalogueColumn Column, Value Cell)[] given = [.. Given(row)];
        bool Fits(int candidate, double rounding) =>
            Array.TrueForAll(given, own => Agrees(own.Column, candidate, own.Cell, rounding));
        if (!double.IsNaN(labelled) && Fits((int)labelled, Rounding))
        {
            return labelled;
        }

        if (!GoesByProperties(row))
        {
            Remark = Remark == "" && !double.IsNaN(labelled) ? OnChange(row, (int)labelled) : Remark;
            return labelled;
        }

        int[] near = [.. Enumerable.Range(0, _variable.Labels.Count).Where(candidate => Fits(candidate, Rounding))];
        int[] fitting = near.Length > 1 ? Array.FindAll(near, candidate => Fits(candidate, rounding: 0)) : near;
        return fitting is [int only] ? only : double.NaN;
    }

    private static bool IsFilled(Value? cell) => cell is { IsBlank: false } or { IsText: true };

    private IEnumerable<(CatalogueColumn Column, Value Cell)> Given(NamedRow row) =>
        from own in _listed
        where IsFilled(row.Cells[own.Place])
        select (own.Column, row.Cells[own.Place]!);

    private string OnChange(NamedRow row, int candidate)
    {
        (CatalogueColumn column, Value cell) = Given(row)
            .First(own => !Agrees(own.Column, candidate, own.Cell, Rounding));
        return $" The candidates for {_variable.Name} have changed: {row.Place} has {DesignReader.Quoted(cell)} as the "
            + $"{column.Name} of '{_variable.Labels[candidate]}'. Its results count all the same; if they no longer "
            + "hold, give that candidate a new name.";
    }

    private static bool Agrees(CatalogueColumn column, int candidate, Value cell, double rounding)
    {
        string? text = column.Texts?[candidate];
        if (text != null && (text.Trim() == cell.Text?.Trim() || double.IsNaN(cell.Number)))
        {
            return text.Trim() == cell.Text?.Trim();
        }

        double own = text == null ? column.Numbers![candidate] : Value.OfText(text).Number;
        return own == cell.Number || Math.Abs(own - cell.Number) <= rounding * Math.Abs(cell.Number);
    }
}
