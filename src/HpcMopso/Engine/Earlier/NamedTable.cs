using System.Globalization;

namespace HpcMopso.Engine.Earlier;

/// <summary>A cell: a number, a text, or a text that spells a number.</summary>
internal sealed record Value(double Number, string? Text = null)
{
    /// <summary>Whether it stays a text where nothing asks for a number.</summary>
    public bool IsText { get; init; }

    /// <summary>Why it is no number, if it is not meant to be blank.</summary>
    public string? Fault { get; init; }

    /// <summary>If it is written as a percentage, the number before the sign.</summary>
    public double? Percent { get; init; }

    public bool IsBlank => double.IsNaN(Number) && Fault == null;

    public static Value OfText(string text)
    {
        bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number);
        return new Value(isNumber ? number : double.NaN, text)
        {
            IsText = true,
            Fault = isNumber ? null : "is not a number",
        };
    }

    public static Value Of(Extra extra) => extra.Text == null ? new Value(extra.Number) : OfText(extra.Text);

    public Extra AsExtra(string name) => IsText ? new Extra(name, Text!) : new Extra(name, Number);
}

/// <summary>A row of a <see cref="NamedTable"/>.</summary>
/// <param name="Place">Where it is, for messages.</param>
/// <param name="Cells">By column; null where it is blank.</param>
internal sealed record NamedRow(string Place, Value?[] Cells)
{
    /// <summary>How an exclusion ends that no problem can judge again, and that a row therefore keeps.</summary>
    public const string SourcesVerdict = "counts it as infeasible";

    public double Seconds { get; init; } = double.NaN;

    public string? Failure { get; init; }

    /// <summary>Whether its source says that it is still being evaluated. Any outputs of it are then ignored.</summary>
    public bool IsPending { get; init; }

    /// <summary>Whether it sums up other rows, and so is no design whatever it holds.</summary>
    public bool IsSummary { get; init; }

    /// <summary>Why its source counts it as infeasible, if the problem has no way to tell.</summary>
    public string? Exclusion { get; init; }

    /// <summary>Whether it is worth evaluating again, if the outputs are not those that are needed.</summary>
    public bool IsWorthRepeating { get; init; } = true;

    public static string? Lasting(string? exclusion) =>
        exclusion?.EndsWith(SourcesVerdict, StringComparison.Ordinal) == true ? exclusion : null;
}

/// <summary>Rows of values under names: an earlier run, a file or a data frame, before any problem is known.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Columns">Their names.</param>
/// <param name="Rows">Each has a cell for each column.</param>
internal sealed record NamedTable(string Name, string[] Columns, List<NamedRow> Rows)
{
    public Origin Origin { get; init; } = Origin.Given;

    /// <summary>If it is a run, its variables. Its names then match only exactly.</summary>
    public string[]? Variables { get; init; }

    /// <summary>Whether it is a run that has kept no other rows than its front.</summary>
    public bool IsOnlyFront { get; init; }

    /// <summary>How its file separates cells. More rows for it are written alike.</summary>
    public char Delimiter { get; init; } = ',';

    public bool HasDecimalComma { get; init; }

    /// <summary>Lines that could not be made rows.</summary>
    public long Malformed { get; init; }

    /// <summary>By a choice's name and a text: the label that the text stands for.</summary>
    public Dictionary<(string Variable, string Text), string> Spellings { get; init; } = [];

    /// <param name="name">What messages call it.</param>
    /// <param name="problem">The run's problem.</param>
    /// <param name="records">Its records. Those that are pending or forgotten are passed over.</param>
    /// <param name="front">The ids of its front, if they are known.</param>
    public static NamedTable OfRun(string name, Problem problem, IEnumerable<Evaluation> records, HashSet<long>? front)
    {
        Evaluation[] results =
        [
            .. records.Where(past => past.State is not (EvaluationState.Pending or EvaluationState.Forgotten)),
        ];
        string[] columns =
        [
            .. problem.Names.Union(
                problem.Properties.NamesBefore(results.SelectMany(past => past.Extras).Select(extra => extra.Name))
            ),
        ];
        var places = columns.Index().ToDictionary(column => column.Item, column => column.Index);
        NamedRow Row(Evaluation past)
        {
            var cells = new Value?[columns.Length];
            IEnumerable<Value?> outputs = past.F.Concat(past.G).Select(number => new Value(number));
            problem.Variables.Zip(past.X, ValueOf).Concat(outputs).ToArray().CopyTo(cells, 0);
            foreach (Extra extra in problem.Properties.Before(past.X, past.Extras))
            {
                cells[places[extra.Name]] = Value.Of(extra);
            }

            return new NamedRow($"evaluation {past.Id}", cells)
            {
                Seconds = past.Seconds,
                Failure = past.Failure,
                Exclusion = NamedRow.Lasting(past.Exclusion),
                IsWorthRepeating = front?.Contains(past.Id) ?? true,
            };
        }

        return new NamedTable(name, columns, [.. results.Select(Row)])
        {
            Origin = Origin.Earlier,
            Variables = [.. problem.Variables.Select(variable => variable.Name)],
        };
    }

    public static Value? ValueOf(Variable variable, double value) =>
        double.IsNaN(value) ? null
        : variable.Kind == VariableKind.Choice ? Value.OfText(variable.Labels[(int)value]) with { Fault = null }
        : new Value(value);
}
