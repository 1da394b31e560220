namespace HpcMopso.Engine.Ledger;

/// <summary>What some records say of each design.</summary>
internal static class Estimates
{
    /// <summary>
    /// The records in their order, but with one for each set of replicates, which has their mean outputs. It stands
    /// under the first of the run's own ids among them, or else under the highest. A failure has no replicates.
    /// Partial records count for the outputs that they have, and are left out unless together they have all.
    /// </summary>
    public static IEnumerable<Evaluation> Of(IReadOnlyList<Evaluation> outcomes, Problem problem)
    {
        ILookup<DesignKey, Evaluation> byDesign = outcomes
            .Where(record => record.IsMeasured)
            .ToLookup(record => new DesignKey(record.X));
        var pooled = new Dictionary<long, Evaluation?>();
        foreach (IEnumerable<Evaluation> design in byDesign.Where(design => design.Count() > 1))
        {
            Evaluation[] replicates = [.. design.OrderBy(record => (record.Id < 0, Math.Abs(record.Id)))];
            Array.ForEach(replicates, replicate => pooled[replicate.Id] = null);
            double[] f = Mean(Array.ConvertAll(replicates, replicate => replicate.F));
            double[] g = Mean(Array.ConvertAll(replicates, replicate => replicate.G));
            EvaluationState state = problem.FailureOf(f, g) == null ? EvaluationState.Done : EvaluationState.Pending;
            pooled[replicates[0].Id] = replicates[0] with { F = f, G = g, State = state };
        }

        return outcomes
            .Select(record => pooled.GetValueOrDefault(record.Id, record))
            .OfType<Evaluation>()
            .Where(record => record.IsOutcome);
    }

    /// <summary>Of each column, over the rows that have it. The mean of equal values is that very value.</summary>
    private static double[] Mean(double[][] rows)
    {
        double MeanOf(int column)
        {
            double[] values = [.. rows.Select(row => row[column]).Where(value => !double.IsNaN(value))];
            bool areEqual = Array.TrueForAll(values, value => value == values[0]);
            return areEqual ? values.FirstOrDefault(double.NaN) : values.Sum(value => value / values.Length);
        }

        return [.. Enumerable.Range(0, rows[0].Length).Select(MeanOf)];
    }
}
