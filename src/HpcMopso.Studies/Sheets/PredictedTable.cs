using HpcMopso.Engine.Earlier;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Sheets;

/// <summary>
/// Designs with what a model expects of them: their own columns, then NAME and NAME_error for each output, and doubt.
/// </summary>
/// <param name="Table">It has a row for each that was given.</param>
/// <param name="Warnings">The prediction's.</param>
internal sealed record PredictedTable(NamedTable Table, IReadOnlyList<string> Warnings)
{
    /// <summary>Goes before the name of a given column that a predicted one has too.</summary>
    private const string Given = "given_";
    private const string NoDesign = "it is no design";

    /// <summary>For row-major designs.</summary>
    public static PredictedTable Of(Predictor model, double[] x)
    {
        Prediction prediction = model.Predict(x);
        IReadOnlyList<Variable> variables = model.Problem.Variables;
        NamedRow Row(double[] design, int row) =>
            new($"row {row}", [.. variables.Zip(design, NamedTable.ValueOf), .. Cells(model, prediction, row)]);
        string[] header = Header(model, [.. variables.Select(variable => variable.Name)]);
        return new(
            new NamedTable("the predictions", header, [.. x.Chunk(variables.Count).Select(Row)]),
            prediction.Warnings
        );
    }

    /// <summary>For a table, whose columns are matched by name. A row that holds no design gets blanks.</summary>
    public static PredictedTable Of(Predictor model, NamedTable written, bool skipsInvalid, IListener listener)
    {
        Problem problem = model.Problem;
        NamedTable designs = Studies.Table.Prepared(written with { Variables = null }, problem, listener);
        Matched matched = new Matcher(problem, purpose: Purpose.Designs) { SkipsInvalid = skipsInvalid }.Match(designs);
        if (matched.Remarks != "")
        {
            listener.Say($"{designs.Name}:{matched.Remarks}");
        }

        var places = new Dictionary<NamedRow, int>(ReferenceEqualityComparer.Instance);
        var x = new List<double>();
        foreach ((StartPoint design, NamedRow row) in matched.Starts.Zip(matched.Rows))
        {
            if (model.FaultOf(problem.Exact(design.X)) is not { } fault)
            {
                places[row] = places.Count;
                x.AddRange(design.X);
                continue;
            }

            string message = $"{design.Place}: {fault}";
            listener.Say(
                skipsInvalid ? $"Not predicted: {message}." : throw new ArgumentException($"{message}. Correct it")
            );
        }

        Prediction prediction = model.Predict([.. x]);
        Value?[] blanks = [.. new Value?[2 * model.Outputs.Count], Value.OfText(NoDesign)];
        NamedRow Widened(NamedRow row) =>
            row with
            {
                Cells =
                [
                    .. row.Cells,
                    .. places.TryGetValue(row, out int place) ? Cells(model, prediction, place) : blanks,
                ],
            };
        NamedTable widened = designs with
        {
            Columns = Header(model, designs.Columns),
            Rows = designs.Rows.ConvertAll(Widened),
        };
        return new(widened, prediction.Warnings);
    }

    public IEnumerable<string> CsvLines() =>
        Table
            .Rows.Select(row => Csv.Line(row.Cells.Select(Csv.Of)))
            .Prepend(Csv.Line(Table.Columns.Select(Csv.AsText)));

    private static string[] Header(Predictor model, string[] given)
    {
        List<string> outputs = [.. model.Outputs.Select(output => output.Name)];
        List<string> taken = [.. outputs, .. model.Problem.Variables.Select(variable => variable.Name)];
        string Claimed(string name, string prefix)
        {
            taken.Add(Names.Unused(name, taken, prefix));
            return taken[^1];
        }

        string[] added =
        [
            .. outputs.SelectMany(name => new[] { name, Claimed($"{name}_error", "_") }),
            Claimed("doubt", "_"),
        ];
        taken.AddRange(given);
        return [.. given.Select(name => added.Contains(name) ? Claimed(name, Given) : name), .. added];
    }

    private static IEnumerable<Value?> Cells(Predictor model, Prediction prediction, int row)
    {
        static Value? Cell(double number) => double.IsNaN(number) ? null : new Value(number);
        int width = model.Outputs.Count;
        for (int cell = row * width; cell < (row + 1) * width; cell++)
        {
            yield return Cell(prediction.Values[cell]);
            yield return Cell(prediction.Errors[cell]);
        }

        yield return prediction.Doubts[row] is { } doubt ? Value.OfText(doubt) : null;
    }
}
