namespace HpcMopso.Engine.Earlier;

/// <summary>Reads the variables of a table's rows. One that has no column takes the baseline's value, and
/// the cell of one that is inactive is not looked at.</summary>
internal sealed class DesignReader(Problem problem, NamedTable table, ColumnMap columns)
{
    private const int LongestQuote = 60;

    private readonly Dictionary<Variable, CandidateReader> _candidates = problem
        .Variables.Where(variable => variable.Catalogue != null)
        .ToDictionary(variable => variable, variable => new CandidateReader(problem, variable, columns));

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

    /// <summary>Sentences, each with a blank before it, on candidates that have changed.</summary>
    public string Remarks => string.Concat(_candidates.Values.Select(reader => reader.Remark));

    private IEnumerable<Variable> Listed => problem.Variables.Where(IsListed);

    public static string Quoted(Value cell) => $"'{string.Concat((cell.Text ?? $"{cell.Number}").Take(LongestQuote))}'";

    /// <summary>Whether the table gives a variable, by its name or by its candidates' properties.</summary>
    public bool IsListed(Variable variable) =>
        columns.Has(variable.Name) || _candidates.GetValueOrDefault(variable)?.HasProperties == true;

    /// <summary>NaN stands for a variable that is inactive, or whose cell gives no value of it.</summary>
    public double[] PointOf(NamedRow row)
    {
        double[] x = [.. problem.Variables.Select(variable => ValueOf(variable, row))];
        problem.Conditions.Blank(x);
        return x;
    }

    public IEnumerable<Variable> ActiveAt(double[] x) =>
        problem.Variables.Where((_, k) => problem.Conditions.IsActive(k, x));

    /// <summary>Whether no cell gives a value, as in a row of units or a note.</summary>
    public bool HoldsNoValue(NamedRow row) => Listed.All(variable => double.IsNaN(ValueOf(variable, row)));

    /// <summary>What is wrong with the first cell that gives no value, or null.</summary>
    public string? GapOf(NamedRow row, double[] x)
    {
        bool IsGap(Variable _, int column) => double.IsNaN(x[column]) && problem.Conditions.IsActive(column, x);
        if (problem.Variables.Where(IsGap).FirstOrDefault() is not { } variable)
        {
            return null;
        }

        if (_candidates.GetValueOrDefault(variable)?.GoesByProperties(row) == true)
        {
            return $"its cells for {variable.Name} are not those of exactly one candidate";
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
        if (!IsListed(variable))
        {
            return problem.Baseline.GetValueOrDefault(variable.Name, double.NaN);
        }

        Value? cell = columns.Cell(row, variable.Name);
        if (variable.Kind == VariableKind.Choice)
        {
            double labelled = LabelOf(variable, cell ?? new Value(double.NaN, ""));
            return _candidates.GetValueOrDefault(variable)?.Find(row, labelled) ?? labelled;
        }

        return (InPercent.Contains(variable) ? cell?.Percent : null) ?? cell?.Number ?? double.NaN;
    }

    private double LabelOf(Variable variable, Value cell)
    {
        string? text =
            cell.Text == null ? null : table.Spellings.GetValueOrDefault((variable.Name, cell.Text), cell.Text);
        int exact = variable.IndexOfLabel(text ?? $"{cell.Number}");
        if (exact >= 0 && (text != null || variable.Catalogue != null))
        {
            return exact;
        }

        if (text == "" && variable.Catalogue != null)
        {
            return double.NaN;
        }

        Func<string, bool>[] tests =
        [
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
