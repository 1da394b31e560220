using HpcMopso.Problems;

namespace HpcMopso;

/// <summary>
/// Turns the evaluations of an earlier problem into start points for a new one. Everything is matched by name.
/// </summary>
public static class EarlierRun
{
    /// <summary>
    /// The variables must have the same names, in any order, and the objectives must be among the earlier outputs.
    /// Bounds, labels, limits and directions may differ. If a constraint with limits was not recorded, the points are
    /// evaluated again.
    /// </summary>
    public static IReadOnlyList<StartPoint> AsStarts(
        this IEnumerable<Evaluation> evaluations,
        Problem earlier,
        Problem problem
    )
    {
        Evaluation[] rows = [.. evaluations];
        Func<double[], double>[] variables = MatchVariables(earlier, problem);
        string[] outputs = [.. earlier.Names.Skip(earlier.Variables.Count)];
        string[] recorded =
        [
            .. outputs.Union(
                rows.SelectMany(row => row.Extras).Where(extra => extra.Text == null).Select(extra => extra.Name)
            ),
        ];
        string[] lacking = [.. problem.Objectives.Select(objective => objective.Name).Except(recorded)];
        if (lacking.Length > 0)
        {
            throw Check.Error($"the earlier run has no output {Listed(lacking)}; it has {Listed(recorded)}");
        }

        bool judged = problem.Constraints.All(constraint => !constraint.HasLimit || recorded.Contains(constraint.Name));
        var taken = problem.Names.ToHashSet();
        StartPoint Start(Evaluation row)
        {
            double[] x = Array.ConvertAll(variables, read => read(row.X));
            if (!judged)
            {
                return new StartPoint(x) { IsOptional = true };
            }

            Extra[] all =
            [
                .. outputs.Zip([.. row.F, .. row.G], (name, value) => new Extra(name, value)),
                .. row.Extras,
            ];
            var numbers = all.ToDictionary(
                extra => extra.Name,
                extra => row.Failure == null ? extra.Number : double.NaN
            );
            double[] f =
            [
                .. problem.Objectives.Select(objective => numbers.GetValueOrDefault(objective.Name, double.NaN)),
            ];
            double[] g =
            [
                .. problem.Constraints.Select(constraint => numbers.GetValueOrDefault(constraint.Name, double.NaN)),
            ];
            return new StartPoint(x, f, g)
            {
                IsOptional = true,
                Extras = [.. all.Where(extra => !taken.Contains(extra.Name))],
            };
        }

        return Array.ConvertAll(rows, Start);
    }

    private static string Listed(IEnumerable<string> names) => string.Join(", ", names.Select(name => $"'{name}'"));

    private static Func<double[], double>[] MatchVariables(Problem earlier, Problem problem)
    {
        var columns = earlier
            .Variables.Index()
            .ToDictionary(variable => variable.Item.Name, variable => variable.Index);
        string[] names = [.. problem.Variables.Select(variable => variable.Name)];
        if (names.Length != columns.Count || !names.All(columns.ContainsKey))
        {
            throw Check.Error(
                $"the earlier run has the variables {Listed(columns.Keys)}, but this problem has {Listed(names)}"
            );
        }

        return
        [
            .. problem.Variables.Select(variable =>
                Reader(earlier.Variables[columns[variable.Name]], columns[variable.Name], variable)
            ),
        ];
    }

    /// <summary>
    /// A value that the new variable has no counterpart for becomes NaN, which is outside its bounds.
    /// </summary>
    private static Func<double[], double> Reader(Variable old, int column, Variable variable)
    {
        if (old.Kind != VariableKind.Choice && variable.Kind != VariableKind.Choice)
        {
            return x => x[column];
        }

        string Label(double value) =>
            old.Kind == VariableKind.Choice ? old.Labels[(int)value] : FormattableString.Invariant($"{value}");
        if (variable.Kind != VariableKind.Choice)
        {
            return x => NumberIn(Label(x[column]));
        }

        var indices = variable.Labels.Index().ToDictionary(label => label.Item, label => (double)label.Index);
        return x => indices.GetValueOrDefault(Label(x[column]), double.NaN);
    }

    private static double NumberIn(string label) =>
        double.TryParse(label, System.Globalization.CultureInfo.InvariantCulture, out double value)
            ? value
            : double.NaN;
}
