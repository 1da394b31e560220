using System.Text.Json.Nodes;
using HpcMopso.Studies.Findings;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Reports;

/// <summary>What a model predicts as one variable of a design changes at a time.</summary>
/// <param name="model">The model.</param>
/// <param name="weights">How much each variable matters. If there are too many, the weightiest are taken.</param>
internal sealed class Slices(Predictor model, double[] weights)
{
    private const int MostVariables = 12;
    private const int Steps = 12;
    private const int MostLabels = 24;

    // These bound the number of designs: by the size of the page, and by the work, which grows as the rows' square.
    private const int MostValues = 18_000;
    private const double MostWork = 2e9;

    private readonly Problem _problem = model.Problem;

    private int[] Varied =>
        field ??= [
            .. Enumerable
                .Range(0, weights.Length)
                .Where(column => CanVary(_problem.Variables[column]))
                .OrderByDescending(column => weights[column])
                .Take(MostVariables)
                .Order(),
        ];

    /// <summary>
    /// For the first of some designs, and as many of the others, evenly spaced, as there is room for.
    /// </summary>
    public JsonObject? ToJson(IReadOnlyList<(int Row, double[] X)> designs)
    {
        designs = [.. designs.Where(design => model.FaultOf(design.X) == null)];
        if (Varied.Length == 0 || designs.Count == 0)
        {
            return null;
        }

        double values = Varied.Length * (Steps + 2) * model.Outputs.Count;
        double room = Math.Min(MostValues, MostWork / model.Rows / model.Rows) / values;
        var byRow = new JsonObject();
        foreach ((int row, double[] x) in Sample.Evenly(designs.Count, Math.Max(1, (long)room)).Select(i => designs[i]))
        {
            byRow[$"{row}"] = Json.Array(Varied.Select(column => SliceOf(x, column)));
        }

        JsonNode Describe(OutputFit fit) => new JsonObject { ["name"] = fit.Name, ["skill"] = Json.Number(fit.Skill) };
        return new JsonObject
        {
            ["variables"] = Json.Array(Varied.Select(column => (double)column)),
            ["outputs"] = Json.Array(model.Outputs.Select(Describe)),
            ["rows"] = model.Rows,
            ["designs"] = byRow,
        };
    }

    /// <summary>A place of a permutation and a label of a subset cannot change alone.</summary>
    private static bool CanVary(Variable variable) =>
        variable.Lower < variable.Upper
        && variable.PermutationName == null
        && variable.Kind != VariableKind.Subset
        && variable.Labels.Count <= MostLabels;

    private static IEnumerable<double> ValuesOf(Variable variable)
    {
        if (variable.Kind == VariableKind.Choice)
        {
            return variable.Labels.Select((_, label) => (double)label);
        }

        double At(double share)
        {
            double value = variable.IsLog
                ? double.Exp(double.Lerp(Math.Log(variable.Lower), Math.Log(variable.Upper), share))
                : double.Lerp(variable.Lower, variable.Upper, share);
            value = Math.Clamp(variable.IsDiscrete ? Math.Round(value) : value, variable.Lower, variable.Upper);
            return variable.Grid is { } grid ? grid[grid.IndexNear(value)] : value;
        }

        return Enumerable.Range(0, Steps + 1).Select(step => At((double)step / Steps));
    }

    /// <summary>Null if the variable is inactive, or no other value of it leaves a whole design.</summary>
    private JsonObject? SliceOf(double[] x, int column)
    {
        double[] Changed(double value) => _problem.Exact([.. x[..column], value, .. x[(column + 1)..]]);
        double[] values =
        [
            .. ValuesOf(_problem.Variables[column])
                .Append(x[column])
                .Distinct()
                .Order()
                .Where(value => model.FaultOf(Changed(value)) == null),
        ];
        if (double.IsNaN(x[column]) || values.Length < 2)
        {
            return null;
        }

        Prediction prediction = model.Predict([.. values.SelectMany(Changed)]);
        int width = model.Outputs.Count;
        JsonArray ByOutput(double[] table, string format) =>
            Json.Array(
                Enumerable
                    .Range(0, width)
                    .Select(output =>
                        Json.Array(values.Select((_, row) => Numbers.Rounded(table[(row * width) + output], format)))
                    )
            );
        return new JsonObject
        {
            ["x"] = Json.Array(values.Select(value => Numbers.Rounded(value, "g9"))),
            ["own"] = Array.IndexOf(values, x[column]),
            ["values"] = ByOutput(prediction.Values, "g7"),
            ["errors"] = ByOutput(prediction.Errors, "g2"),
            ["outside"] = string.Concat(prediction.Doubts.Select(doubt => doubt == null ? '0' : '1')),
        };
    }
}
