using HpcMopso.Engine.Ledger;
using HpcMopso.Engine.Predictions;
using HpcMopso.Models;
using HpcMopso.Problems;

namespace HpcMopso;

/// <summary>
/// A model of a run or a table, which predicts every output at any design: a Gaussian process for each objective,
/// constraint and extra output that is a number. They are fitted on the thread pool.
/// </summary>
public sealed class Predictor
{
    /// <summary>The most axes: about one for each variable that is not fixed.</summary>
    public const int MostAxes = 500;

    /// <summary>The most outputs. Extras beyond it are left out.</summary>
    public const int MostOutputs = 200;

    private readonly Features _features;
    private readonly Case[] _cases;
    private readonly Emulator?[] _models;
    private readonly Lazy<Reach> _reach;
    private readonly Lock _gate = new();

    /// <param name="problem">The problem.</param>
    /// <param name="records">Its records. All with outputs count, if only with some or from outside the bounds.</param>
    /// <param name="noisy">Whether results vary by chance. The errors are then those of their true means.</param>
    public Predictor(Problem problem, IEnumerable<Evaluation> records, bool noisy = false)
        : this(problem, [.. records], noisy, Effort.Full) { }

    internal Predictor(Problem problem, Evaluation[] records, bool noisy, Effort effort)
    {
        Problem = problem;
        Check.Range(
            "the number of objectives and constraints, for a model,",
            problem.Names.Count - problem.Variables.Count,
            1,
            effort == Effort.Full ? MostOutputs : int.MaxValue
        );
        _features = new Features(problem);
        Check.Range("the number of variables that are not fixed, for a model,", _features.Ordered.Length, 1, MostAxes);
        Evaluation[] results = Array.FindAll(records, past =>
            past.State is EvaluationState.Done or EvaluationState.Partial
        );
        Output[] outputs = Output.Among(problem, results, Math.Min(effort.MostOutputs, MostOutputs));
        IGrouping<DesignKey, Evaluation>[] designs = [.. results.GroupBy(past => new DesignKey(past.X))];
        Designs = designs.Length;
        int mostTuned = effort.RowsToTune(_features.Ordered.Length, outputs.Length);
        _cases = Corpus.Of(designs, _features, effort.RowsFor(outputs.Length), mostTuned);
        if (_cases.Length < Emulator.LeastRows)
        {
            throw Check.Error(
                $"a model needs the results of at least {Emulator.LeastRows} designs, but there are {_cases.Length}"
            );
        }

        Reading[][] readings = Array.ConvertAll(outputs, output => output.ReadingsOf(_cases));
        Emulator? Fitted(Reading[] rows) =>
            rows.Length < Emulator.LeastRows ? null : new Emulator(rows, _features.Ordered, mostTuned, noisy);
        Task<Emulator?>[] fits = Array.ConvertAll(readings, rows => Task.Run(() => Fitted(rows)));
        _models = Array.ConvertAll(fits, fit => fit.GetAwaiter().GetResult());
        Outputs =
        [
            .. _models.Select(
                (model, k) =>
                    new OutputFit(
                        outputs[k].Name,
                        readings[k].Length,
                        model?.Skill ?? 0,
                        model?.TypicalError ?? double.NaN,
                        model?.Damped ?? 0
                    )
            ),
        ];
        Evaluation[] failures = Array.FindAll(records, past => past.State == EvaluationState.Failed);
        _reach = new(() => new Reach(problem, _features, _cases, failures));
    }

    /// <summary>The problem, whose variables are the columns of a design.</summary>
    public Problem Problem { get; }

    /// <summary>The objectives, then the constraints, then the extras.</summary>
    public IReadOnlyList<OutputFit> Outputs { get; }

    /// <summary>How many designs have results.</summary>
    public int Designs { get; }

    /// <summary>How many of those it holds: all, up to 5,000; or fewer if there are more than three outputs.</summary>
    public int Rows => _cases.Length;

    /// <summary>Whether the records were only a run's front.</summary>
    internal bool KnowsOnlyFront { get; init; }

    /// <summary>Sentences on what it rests on, and on how well it predicts each output.</summary>
    public IEnumerable<string> Summary
    {
        get
        {
            string holds = $"The model holds {Rows} of the {Designs} designs that have results.";
            return [.. Rows < Designs ? [holds] : Array.Empty<string>(), .. Outputs.Select(output => output.Summary)];
        }
    }

    /// <summary>Of a result's history and the rows that it was given; or if it has no history, of its front.</summary>
    public static Predictor Of(Result result) => Of(result, result.History);

    /// <summary>Of rows from elsewhere, such as a table's.</summary>
    public static Predictor Of(Problem problem, IEnumerable<StartPoint> rows, bool noisy = false)
    {
        Evaluation RecordOf(StartPoint row, int place)
        {
            Check.Length(row.Place ?? $"row {place}", row.X.Length, 1, problem.Variables.Count);
            double[]? g = row.F == null ? null : problem.ObjectiveLimits.Filled(row.F, row.G, rows: 1);
            return WarmStart.RecordOf(row with { X = problem.Exact(row.X), G = g }, id: -1 - place, problem);
        }

        return new Predictor(problem, rows.Select(RecordOf), noisy);
    }

    internal static Predictor Of(Result result, IReadOnlyList<Evaluation>? history) =>
        new(result.Problem, result.Records(history), result.Settings.Noisy)
        {
            KnowsOnlyFront = history == null && result.Evaluations > result.Count,
        };

    /// <summary>For row-major designs, which may lie outside the bounds. A choice is its label's index.</summary>
    public Prediction Predict(ReadOnlySpan<double> x)
    {
        int width = Problem.Variables.Count;
        Check.Length("x", x.Length, x.Length / width, width);
        double[][] designs = [.. x.ToArray().Chunk(width).Select(Problem.Exact)];
        lock (_gate)
        {
            double[][] points = [.. designs.Select(PointOf)];
            string?[] doubts = [.. designs.Zip(points, _reach.Value.DoubtOf)];
            (double[] values, double[] errors) = At(points);
            return new Prediction(values, errors, doubts, [.. WarningsOn(doubts)]);
        }
    }

    /// <summary>Which variables drive an output, over the part of the space that its rows cover.</summary>
    public Influence InfluenceOn(int output)
    {
        Check.Range("the output", output, 0, Outputs.Count - 1);
        double[][] points = Array.ConvertAll(_cases, own => own.Point);
        List<Features.Group> groups = _features.Groups;
        double[] shares = new double[Problem.Variables.Count];
        lock (_gate)
        {
            Sensitivity? found = _models[output] is { } model
                ? Sensitivity.OfModel(model, points, [.. groups.Select(group => group.Axes)])
                : null;
            foreach ((Features.Group group, double share) in groups.Zip(found?.Shares ?? []))
            {
                Array.ForEach(group.Columns, column => shares[column] = share / group.Columns.Length);
            }

            return new Influence(shares, found?.Skill ?? 0, Outputs[output].Rows, IsModelled: true)
            {
                Damped = Outputs[output].Damped,
                Entangled = _features.Entangled(points),
            };
        }
    }

    /// <summary>Why a design cannot be predicted, or null if it can.</summary>
    internal string? FaultOf(double[] x) => _features.Of(x) == null ? _features.FaultOf(x) : null;

    private double[] PointOf(double[] x, int row) =>
        _features.Of(x) ?? throw Check.Error($"design {row}: {_features.FaultOf(x)}");

    private (double[] Values, double[] Errors) At(double[][] points)
    {
        double[] all = [.. points.SelectMany(point => point)];
        double[] values = Simd.Values.NaNs(checked(points.Length * _models.Length));
        double[] errors = [.. values];
        void Fill(int output)
        {
            (double[] own, double[] ofOwn) = _models[output]?.Predict(all, points.Length) ?? ([], []);
            for (int row = 0; row < own.Length; row++)
            {
                values[(row * _models.Length) + output] = own[row];
                errors[(row * _models.Length) + output] = ofOwn[row];
            }
        }

        Parallel.For(0, _models.Length, Fill);
        return (values, errors);
    }

    private IEnumerable<string> WarningsOn(string?[] doubts)
    {
        if (KnowsOnlyFront)
        {
            yield return "The run has kept only its front, and no history, so the model knows no other designs.";
        }

        if (Array.FindIndex(doubts, doubt => doubt != null) is >= 0 and int first)
        {
            int outside = doubts.Count(doubt => doubt != null);
            yield return $"{outside} of {doubts.Length} designs lie outside the data, where "
                + $"the errors may be too small. The first is number {first + 1}: {doubts[first]}.";
        }

        foreach (string warning in Outputs.SelectMany(output => output.Warnings()))
        {
            yield return warning;
        }
    }
}
