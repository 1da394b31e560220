using HpcMopso.Engine.Earlier;
using HpcMopso.Storage;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.ProblemFiles;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Runs;

/// <summary>Keeps a run from going on under a problem file that has changed its meaning.</summary>
internal static class ProblemChange
{
    /// <summary>
    /// Rearranging a formula, or another machine's mathematics library, may move a value by this share.
    /// </summary>
    private const double Rounding = 1e-9;

    public static void Refuse(RunFiles files, ProblemFile file)
    {
        StoredRun stored = Checkpoint.Read(files.Checkpoint);
        Settings settings = stored.Result.Settings;
        string? noise = file.IsNoisy && !settings.Noisy ? "it was not noisy" : null;
        if (
            (stored.Result.Problem.DifferenceFrom(file.Problem) ?? noise ?? ChangedFormula(stored, file))
            is not { } difference
        )
        {
            return;
        }

        string noisy = settings.Noisy && !file.IsNoisy ? " --noisy" : "";
        string preset = settings.Preset == Preset.Default ? "" : $" --preset {Names.Of(settings.Preset)}";
        string budget = settings.Evaluations is { } evaluations ? $" --evals {evaluations}" : "";
        string problem = ShellWord.Of(Path.GetRelativePath(".", file.Path));
        string fresh = RunFolder.FreshName(Path.GetFileNameWithoutExtension(file.Path));
        throw new InvalidDataException(
            $"the run in '{files.Folder}' is from another problem: {difference}. Undo the change, or start a new run "
                + "that keeps what this one has paid for:\n"
                + $"hpcmopso run {problem} --from {ShellWord.Of(files.Folder)} "
                + $"--out {ShellWord.Of(fresh)}{preset}{budget}{noisy}"
        );
    }

    /// <summary>A run does not store its formulas. Applied to its outputs, they must give its results.</summary>
    private static string? ChangedFormula(StoredRun stored, ProblemFile file)
    {
        Quantities quantities = file.Quantities;
        Evaluation[] results = [.. stored.Evaluations().Where(past => past.Failure == null)];
        var table = NamedTable.OfRun("the run", stored.Result.Problem, results, front: null);
        var columns = new ColumnMap(table, variables: [], table.Columns);
        foreach ((Evaluation past, NamedRow row) in results.Zip(table.Rows))
        {
            Output? lacking = Array.Find(quantities.Outputs, output =>
                output.IsNumber && columns.Cell(row, output.Name) == null
            );
            // A row that was recovered from evaluations.csv has lost its curves.
            if (lacking is { IsCurve: true } && columns.Has(lacking.Name))
            {
                continue;
            }

            if (lacking != null)
            {
                return $"it has not recorded the output '{lacking.Name}'";
            }

            Evaluation now = quantities.Judge(
                past.Id,
                past.X,
                FormulaJudge.Outputs(quantities, name => columns.Cell(row, name))
            );
            foreach (
                (string name, double was, double value) in quantities.Results.Zip(
                    [.. past.F, .. past.G],
                    [.. now.F, .. now.G]
                )
            )
            {
                bool isSame =
                    was.Equals(value) || Math.Abs(was - value) <= Rounding * Math.Min(Math.Abs(was), Math.Abs(value));
                if (!isSame)
                {
                    return $"the formula of '{name}' has changed, and gives {Numbers.Format(value)} "
                        + $"for evaluation {past.Id}, not {Numbers.Format(was)}";
                }
            }
        }

        return null;
    }
}
