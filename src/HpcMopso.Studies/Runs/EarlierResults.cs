using HpcMopso.Studies.Folders;
using HpcMopso.Studies.ProblemFiles;
using HpcMopso.Studies.Tables;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Runs;

/// <summary>run --from: turns earlier runs and tables into start points, judged by the new problem.</summary>
internal sealed class EarlierResults(ProblemSource source)
{
    private readonly Problem _problem = source.Problem;
    private readonly HashSet<string> _seen = [];

    public List<StartPoint> Starts { get; } = [];

    /// <summary>Says what it used and what it left out.</summary>
    public void Add(TableRequest request)
    {
        Output[] outputs = source.File?.Quantities.Outputs ?? [];
        string[] Called(bool isNumber) => [.. outputs.Where(o => o.IsNumber == isNumber).Select(o => o.Name)];
        var earlier = EarlierSource.Read(request, _problem, needed: Called(true), recorded: Called(false));
        var usable = new List<StartPoint>();
        foreach (EarlierRow row in earlier.Rows)
        {
            double[] x = [.. _problem.Variables.Select(row.ValueOf)];
            if (Outside(x) is { } fault)
            {
                earlier.LeftOut.Add("outside the bounds, steps or choices", 1, $"{row.Place}: {fault}");
                continue;
            }

            StartPoint start = earlier.HasResults ? Judged(row, x) : new StartPoint(x);
            if (start.F != null && _problem.FailureOf(start.F, start.G) != null)
            {
                earlier.LeftOut.Add("without a result", 1, row.Place);
            }
            else if (!_seen.Add($"{earlier.HasResults} {string.Join(' ', x)}"))
            {
                earlier.LeftOut.Add("that repeat a point", 1);
            }
            else
            {
                usable.Add(start with { IsOptional = true });
            }
        }

        Starts.AddRange(usable);
        string use = earlier.HasResults ? "results, which cost no budget" : "points, which will be evaluated first";
        request.Listener.Say($"From {request.Path}: took {usable.Count} {use}.{earlier.LeftOut}{earlier.Remark}");
    }

    private string? Outside(double[] x) =>
        _problem
            .Variables.Zip(x, (variable, value) => variable.Takes(value) ? null : Quote.Of(variable.Name))
            .OfType<string>()
            .FirstOrDefault();

    /// <summary>Formulas and built-in problems cost nothing, so they are computed again.</summary>
    private StartPoint Judged(EarlierRow row, double[] x)
    {
        if (source.File is not { Quantities: var quantities })
        {
            double[] f = new double[_problem.Objectives.Count];
            source.Builtin!.Evaluate(x, f);
            return new StartPoint(x, f, []);
        }

        Evaluation result = quantities.Judge(id: 0, x, row.Outputs(quantities));
        Extra? folder = row.Values.GetValueOrDefault(RunResults.EarlierFolder);
        return new StartPoint(x, result.F, result.G)
        {
            Extras = folder == null ? result.Extras : [.. result.Extras, folder],
        };
    }
}
