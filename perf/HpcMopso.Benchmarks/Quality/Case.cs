namespace HpcMopso.Benchmarks.Quality;

internal delegate void Function(double[] x, Span<double> f, Span<double> g);

/// <summary>A test problem, with the reference point of its hypervolume.</summary>
internal sealed record Case(string Name, Problem Problem, double[] Reference, Function Evaluate)
{
    /// <summary>Every objective is minimised, and a constraint holds at 0 or less.</summary>
    public static Case Of(
        string name,
        IEnumerable<Variable> variables,
        double[] reference,
        Function evaluate,
        int constraints = 0
    )
    {
        IEnumerable<Objective> objectives = reference.Select((_, d) => new Objective($"f{d}"));
        IEnumerable<Constraint> limits = Enumerable
            .Range(0, constraints)
            .Select(j => new Constraint($"g{j}", upper: 0));
        return new Case(name, new Problem(variables, objectives, limits), reference, evaluate);
    }
}

/// <summary>Problems of one kind, whose scores are averaged.</summary>
internal sealed record CaseSet(string Name, Case[] Cases)
{
    public static CaseSet[] All() =>
        [
            new("standard", StandardCases.All()),
            new("pairs", PairCases.All()),
            new("uneven", UnevenCases.All()),
            new("limits", ConstrainedCases.All()),
            new("discrete", DiscreteCases.All()),
        ];
}
