using HpcMopso.Engine.Earlier;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.Formulas;
using HpcMopso.Studies.ProblemFiles;

namespace HpcMopso.Studies.Runs;

/// <summary>Formulas and built-in problems cost nothing, so they are computed again from a row's outputs.</summary>
internal sealed class FormulaJudge(ProblemSource source) : Judge(source.Problem)
{
    private readonly Output[] _outputs = source.File?.Quantities.Outputs ?? [];

    public override string[] Needed =>
        field ??= [.. _outputs.Where(output => output.IsNumber).Select(output => output.Name)];

    public override IEnumerable<string> Read =>
        [
            .. _outputs.Select(output => output.Name),
            .. Needed.Select(Quantities.ShadowedName),
            RunResults.EarlierFolder,
            InputEditions.Mark,
        ];

    public override bool KeepsOtherColumns => false;

    public override bool EvaluatesBlankRows => false;

    /// <summary>A run that lacks a new output of the solver still has designs that are worth repeating.</summary>
    public override string[] Telling(bool isRun) => isRun ? [] : Array.FindAll(Needed, name => !Curves.IsRecord(name));

    /// <summary>A curve counts as its number of points.</summary>
    public override Value? CellOf(string name, NamedRow row, ColumnMap columns)
    {
        Value? cell = columns.Cell(row, name);
        return Curves.IsRecord(name) && Curves.Parse(cell?.Text) is { } points ? new Value(points.Length) : cell;
    }

    /// <summary>As the solver would give them. One that is lacking is NaN, or an empty text.</summary>
    public static Extra[] Outputs(Quantities quantities, Func<string, Value?> valueOf) =>
        Array.ConvertAll(quantities.Outputs, output =>
        {
            // The solver's own value, even where a formula had taken its name.
            Value? value = valueOf(output.Name) is { } named
                ? valueOf(Quantities.ShadowedName(output.Name)) ?? named
                : null;
            return !output.IsCurve && (output.IsNumber || value is { IsText: false })
                ? new Extra(output.Name, value?.Number ?? double.NaN)
                : new Extra(output.Name, value?.Text ?? "");
        });

    public override StartPoint Judged(double[] x, NamedRow row, NamedTable table, ColumnMap columns)
    {
        if (!source.Problem.CanShow(x))
        {
            // It is left out for its point, whatever its outputs.
            return new StartPoint(
                x,
                new double[source.Problem.Objectives.Count],
                new double[source.Problem.Constraints.Count]
            );
        }

        if (source.File is not { Quantities: var quantities })
        {
            double[] f = new double[source.Problem.Objectives.Count];
            source.Builtin!.Evaluate(x, f);
            return new StartPoint(x, f, []);
        }

        Evaluation result = quantities.Judge(id: 0, x, Outputs(quantities, name => columns.Cell(row, name)));
        string[] notes = [RunResults.EarlierFolder, InputEditions.Mark];
        IEnumerable<Extra> noted = notes.Select(name => columns.Cell(row, name)?.AsExtra(name)).OfType<Extra>();
        return new StartPoint(x, result.F, result.G)
        {
            Extras = [.. result.Extras.UnionBy(noted, extra => extra.Name)],
        };
    }
}
