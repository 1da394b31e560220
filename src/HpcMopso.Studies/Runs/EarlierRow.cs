using HpcMopso.Studies.ProblemFiles;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Runs;

/// <summary>An evaluation of an earlier run, or a row of a table: some values with names.</summary>
/// <param name="Place">Where it is, for messages.</param>
/// <param name="Values">Each is a number, a text or both.</param>
internal sealed record EarlierRow(string Place, Dictionary<string, Extra> Values)
{
    public static EarlierRow Of(Problem problem, Evaluation evaluation)
    {
        static Extra Value(Variable variable, double value)
        {
            string text = Numbers.Format(variable, value);
            return new Extra(variable.Name, Numbers.TryParse(text, out double number) ? number : double.NaN, text);
        }

        IEnumerable<Extra> outputs = problem
            .Names.Skip(problem.Variables.Count)
            .Zip([.. evaluation.F, .. evaluation.G], (name, value) => new Extra(name, value));
        IEnumerable<Extra> all = problem.Variables.Zip(evaluation.X, Value).Concat(outputs).Concat(evaluation.Extras);
        return new EarlierRow($"evaluation {evaluation.Id}", all.ToDictionary(value => value.Name));
    }

    /// <summary>The solver's own value, even where a formula had taken its name.</summary>
    public Extra? Output(string name) =>
        Values.GetValueOrDefault(Quantities.ShadowedName(name)) is { } own && Values.ContainsKey(name)
            ? own
            : Values.GetValueOrDefault(name);

    /// <summary>As the solver would give them. One that is lacking is NaN, or an empty text.</summary>
    public Extra[] Outputs(Quantities quantities) => Array.ConvertAll(quantities.Outputs, output =>
        {
            Extra? value = Output(output.Name);
            return output.IsNumber || value?.Number is not (null or double.NaN)
                ? new Extra(output.Name, value?.Number ?? double.NaN)
                : new Extra(output.Name, value?.Text ?? "");
        });

    /// <summary>NaN if it has no value that the variable can take.</summary>
    public double ValueOf(Variable variable)
    {
        Extra value = Values[variable.Name];
        if (variable.Kind != VariableKind.Choice)
        {
            return value.Number;
        }

        List<string> labels = [.. variable.Labels];
        int index = labels.IndexOf(value.Text ?? "");
        index =
            index >= 0 ? index : labels.FindIndex(label => Numbers.TryParse(label, out double n) && n == value.Number);
        return index >= 0 ? index : double.NaN;
    }
}
