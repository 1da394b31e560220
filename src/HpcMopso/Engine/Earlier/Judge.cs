namespace HpcMopso.Engine.Earlier;

/// <summary>
/// Gives a row its objectives and constraints. This one reads them by name, and keeps the other columns as extras. One
/// for a problem with formulas computes them again.
/// </summary>
internal class Judge(Problem problem)
{
    private readonly HashSet<string> _taken = [.. problem.Names];
    private readonly Dictionary<string, Constraint> _constraints = problem.Constraints.ToDictionary(own => own.Name);

    /// <summary>The outputs without which a row's worth is not known.</summary>
    public virtual string[] Needed { get; } =
    [
        .. problem.Objectives.Select(objective => objective.Name),
        .. problem
            .Constraints.Where((constraint, j) => constraint.HasLimit && !problem.ObjectiveLimits.Covers(j))
            .Select(constraint => constraint.Name),
    ];

    /// <summary>The names of all the columns that it reads.</summary>
    public virtual IEnumerable<string> Read => problem.Names.Skip(problem.Variables.Count);

    /// <summary>Whether it keeps the columns that it does not read.</summary>
    public virtual bool KeepsOtherColumns => true;

    /// <summary>Whether a start row with blank outputs is evaluated, or else is pending.</summary>
    public virtual bool EvaluatesBlankRows => true;

    /// <summary>The outputs whose lack shows that a source is not of this problem.</summary>
    public virtual string[] Telling(bool isRun) => Needed[..problem.Objectives.Count];

    /// <summary>Whether a table has an output, or for a constraint, the entries of an array of that name.</summary>
    public bool Finds(string name, ColumnMap columns) =>
        columns.Has(name) || (JudgesArray(name) && columns.EntriesOf(name).Any());

    /// <summary>The cell of an output, which has a number if the output is known.</summary>
    public virtual Value? CellOf(string name, NamedRow row, ColumnMap columns) => columns.Cell(row, name);

    /// <summary>A constraint on an array has the value of its worst entry, by today's limits.</summary>
    public double NumberOf(string name, NamedRow row, ColumnMap columns)
    {
        double own = CellOf(name, row, columns)?.Number ?? double.NaN;
        IEnumerable<int> places = JudgesArray(name) ? columns.EntriesOf(name) : [];
        double[] entries =
        [
            .. places.Select(place => row.Cells[place]?.Number ?? double.NaN).Where(entry => !double.IsNaN(entry)),
        ];

        // A blank entry may be one that this row's array lacks, or one that failed. Only the row's own value tells.
        bool isWorstOfThem = columns.Has(name) ? entries.Contains(own) : entries.Length > 0;
        return isWorstOfThem ? _constraints[name].Worst(entries) : own;
    }

    public virtual StartPoint Judged(double[] x, NamedRow row, NamedTable table, ColumnMap columns)
    {
        double Number(string name) => NumberOf(name, row, columns);
        IEnumerable<Extra> extras =
            from column in columns.Others
            where row.Cells[column] != null && !_taken.Contains(table.Columns[column])
            select row.Cells[column]!.AsExtra(table.Columns[column]);
        double[] f = [.. problem.Objectives.Select(objective => Number(objective.Name))];
        double[] g = [.. problem.Constraints.Select(constraint => Number(constraint.Name))];
        return new StartPoint(x, f, problem.ObjectiveLimits.Filled(f, g, rows: 1))
        {
            Extras = [.. extras.DistinctBy(extra => extra.Name)],
        };
    }

    private bool JudgesArray(string name) => KeepsOtherColumns && _constraints.ContainsKey(name);
}
