namespace HpcMopso.Engine.Earlier;

/// <summary>Reads the variables of a table's rows. One that has no column takes the baseline's value.</summary>
internal sealed class DesignReader(Problem problem, NamedTable table, ColumnMap columns)
{
    private const int LongestQuote = 60;

    /// <summary>
    /// The variables in whose columns 25% means 25. It means 0.25, as in a spreadsheet, unless the bounds show that the
    /// variable is itself a percentage.
    /// </summary>
    public HashSet<Variable> InPercent { get; } =
    [
        .. problem.Variables.Where(variable =>
            variable.Upper > 1 && table.Rows.Exists(row => columns.Cell(row, variable.Name)?.Percent <= variable.Upper)
        ),
    ];

    private IEnumerable<Variable> Listed => problem.Variables.Where(variable => columns.Has(variable.Name));

    public static string Quoted(Value cell) => $"'{string.Concat((cell.Text ?? $"{cell.Number}").Take(LongestQuote))}'";

    /// <summary>NaN stands for a cell that gives no value of its variable.</summary>
    public double[] PointOf(NamedRow row) => [.. problem.Variables.Select(variable => ValueOf(variable, row))];

    /// <summary>Whether no cell gives a value, as in a row of units or a note.</summary>
    public bool HoldsNoValue(NamedRow row) => Listed.All(variable => double.IsNaN(ValueOf(variable, row)));

    /// <summary>What is wrong with the first cell that gives no value, or null.</summary>
    public string? GapOf(NamedRow row)
    {
        if (Listed.FirstOrDefault(variable => double.IsNaN(ValueOf(variable, row))) is not { } variable)
        {
            return null;
        }

        return columns.Cell(row, variable.Name) switch
        {
            null or { Text: null, IsBlank: true } => $"{variable.Name} is blank",
            var cell when variable.Kind == VariableKind.Choice =>
                $"{variable.Name} {Quoted(cell)} is not one of its choices",
            var cell => $"{variable.Name} {Quoted(cell)} {cell.Fault ?? "is not a number"}",
        };
    }

    private double ValueOf(Variable variable, NamedRow row)
    {
        if (!columns.Has(variable.Name))
        {
            return problem.Baseline[variable.Name];
        }

        Value? cell = columns.Cell(row, variable.Name);
        if (variable.Kind == VariableKind.Choice)
        {
            return LabelOf(variable, cell ?? new Value(double.NaN, ""));
        }

        return (InPercent.Contains(variable) ? cell?.Percent : null) ?? cell?.Number ?? double.NaN;
    }

    private double LabelOf(Variable variable, Value cell)
    {
        string? text =
            cell.Text == null ? null : table.Spellings.GetValueOrDefault((variable.Name, cell.Text), cell.Text);
        Func<string, bool>[] tests =
        [
            label => label == text,
            label => label.Trim() == text?.Trim(),
            label => Value.OfText(label).Number == cell.Number,
        ];
        IEnumerable<int> Matches(Func<string, bool> test) =>
            variable.Labels.Index().Where(label => test(label.Item)).Select(label => label.Index);
        if (tests.SelectMany(Matches).FirstOrDefault(-1) is >= 0 and int index)
        {
            return index;
        }

        int[] alike = [.. Matches(label => label.Trim().Equals(text?.Trim(), StringComparison.OrdinalIgnoreCase))];
        return alike is [int only] ? only : double.NaN;
    }
}
