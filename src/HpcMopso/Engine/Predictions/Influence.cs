using HpcMopso.Engine.Ledger;
using HpcMopso.Engine.Predictions;
using HpcMopso.Models;

namespace HpcMopso;

/// <summary>Which variables drive one objective, over the part of the space that some evaluations cover.</summary>
/// <param name="Shares">For each variable, its share of the effects. They sum to 1, or are all 0.</param>
/// <param name="Skill">
/// The share of the objective's variance that the model predicts for points left out; or without a model, that the
/// strongest variable explains alone.
/// </param>
/// <param name="Points">The number of evaluations that it rests on.</param>
/// <param name="IsModelled">
/// Whether it comes from a <see cref="Predictor"/>, which sees how variables act together.
/// </param>
public sealed record Influence(double[] Shares, double Skill, int Points, bool IsModelled)
{
    private const int MostAxes = 100;
    private const int MostObjectives = 12;
    private const int MostCandidates = 2000;

    /// <summary>Points times variables, which bounds the work for a problem that is too large to model.</summary>
    private const int MostValues = 2_000_000;

    /// <summary>The rows that lie so far from the rest that their pull was damped. It is then understated.</summary>
    public int Damped { get; init; }

    /// <summary>Sets of variables that move together in the rows, so that their effects cannot be told apart.</summary>
    public IReadOnlyList<int[]> Entangled { get; init; } = [];

    /// <summary>
    /// One for each objective, from the evaluations that have all their objectives; none if fewer than five have. It
    /// takes a quick model of up to 1,000 of them; <see cref="Predictor.InfluenceOn"/> has a full one's.
    /// </summary>
    public static IReadOnlyList<Influence> Of(Problem problem, IReadOnlyList<Evaluation> evaluations)
    {
        Effort effort = Effort.Quick with { MostOutputs = problem.Objectives.Count };
        return Of(problem, evaluations, ModelOf(problem, evaluations, noisy: false, effort));
    }

    /// <summary>Null if there are too few designs, or too many variables or objectives.</summary>
    internal static Predictor? ModelOf(
        Problem problem,
        IReadOnlyList<Evaluation> evaluations,
        bool noisy,
        Effort effort
    )
    {
        Evaluation[] rows = [.. evaluations.Where(past => past.IsOutcome)];
        bool canModel =
            problem.Objectives.Count <= MostObjectives
            && problem.Variables.Count <= Predictor.MostAxes
            && new Features(problem).Ordered.Length is > 0 and <= MostAxes
            && rows.Where(past => past.IsEvidence)
                .DistinctBy(past => new DesignKey(past.X))
                .Skip(Emulator.LeastRows - 1)
                .Any();
        return canModel ? new Predictor(problem, rows, noisy, effort) : null;
    }

    /// <summary>From a model of those evaluations, if there is one.</summary>
    internal static Influence[] Of(Problem problem, IReadOnlyList<Evaluation> evaluations, Predictor? model)
    {
        int m = problem.Objectives.Count;
        if (model != null)
        {
            return [.. Enumerable.Range(0, m).Select(model.InfluenceOn)];
        }

        Evaluation[] whole = [.. evaluations.Where(past => past.IsEvidence && !past.F.Any(double.IsNaN))];
        int size = Math.Min(whole.Length, Math.Clamp(MostValues / m / problem.Variables.Count, 20, MostCandidates));
        Evaluation[] rows = [.. Enumerable.Range(0, size).Select(i => whole[(int)((long)i * whole.Length / size)])];
        if (rows.Length < Emulator.LeastRows)
        {
            return [];
        }

        // Being inactive counts as one more value.
        double[][] points = Array.ConvertAll(rows, row =>
            Array.ConvertAll(row.X, x => double.IsNaN(x) ? double.MinValue : x)
        );
        return
        [
            .. Enumerable
                .Range(0, m)
                .Select(d => Sensitivity.OfBins(points, Array.ConvertAll(rows, row => row.F[d])))
                .Select(found => new Influence(found.Shares, found.Skill, rows.Length, IsModelled: false)),
        ];
    }
}
