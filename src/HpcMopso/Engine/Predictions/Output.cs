using HpcMopso.Models;
using HpcMopso.Noise;

namespace HpcMopso.Engine.Predictions;

/// <summary>A number that evaluations give, and how to read it from one. It is NaN where one lacks it.</summary>
internal sealed record Output(string Name, Func<Evaluation, double> Read)
{
    /// <summary>The objectives, the constraints, and the extras that are never a text.</summary>
    public static Output[] Among(Problem problem, Evaluation[] results, int most)
    {
        IEnumerable<string> extras =
            from extra in results.SelectMany(past => past.Extras)
            group extra by extra.Name into named
            where named.All(extra => extra.Text == null)
            select named.Key;
        static Output OfExtra(string name) =>
            new(name, past => past.Extras.FirstOrDefault(extra => extra.Name == name)?.Number ?? double.NaN);
        return
        [
            .. problem
                .Objectives.Select((objective, d) => new Output(objective.Name, past => past.F[d]))
                .Concat(problem.Constraints.Select((constraint, j) => new Output(constraint.Name, past => past.G[j])))
                .Concat(extras.Select(OfExtra))
                .Take(most),
        ];
    }

    /// <summary>For the designs that have it, with their replicates pooled.</summary>
    public Reading[] ReadingsOf(Case[] cases)
    {
        Reading Pooled(Case design)
        {
            IEnumerable<double> values = design.Results.Select(Read).Where(value => !double.IsNaN(value));
            Sample sample = values.Aggregate(Sample.Empty, (sum, value) => sum.With(value));
            return new Reading(design.Point, sample.Mean, sample.Count, sample.Scatter);
        }

        return [.. cases.Select(Pooled).Where(reading => !double.IsNaN(reading.Mean))];
    }
}
