using HpcMopso.Studies.ProblemFiles;

namespace HpcMopso.Solvers.Simulators;

/// <summary>A point to evaluate.</summary>
internal sealed record Job(long Id, double[] X)
{
    /// <inheritdoc cref="Optimizer.SeedOf"/>
    public int Seed { get; init; } = 1;

    public Numbering Numbering => new(Id, Seed);

    /// <summary>Whether it has worked before, and is only run to see if the solver still does.</summary>
    public bool IsProbe { get; init; }

    /// <summary>The numbers of the outages in which it has failed.</summary>
    public int[] Outages { get; init; } = [];
}

/// <summary>One worker's way to the user's program.</summary>
internal interface ISimulator
{
    /// <summary>A value for each of the solver's outputs.</summary>
    Extra[] Evaluate(Job job, CancellationToken cancellation);

    /// <summary>Asks the program to end, without waiting.</summary>
    void Finish() { }

    /// <summary>Gives the program some time to end, then kills it.</summary>
    void Close(TimeSpan grace, CancellationToken cancellation) { }

    /// <param name="solver">The program.</param>
    /// <param name="work">The absolute folder under which work folders are made.</param>
    /// <param name="worker">The worker's number.</param>
    /// <param name="strays">Where stray answers are reported.</param>
    /// <param name="trace">Hears each step of the exchange.</param>
    static ISimulator Create(
        Solver? solver,
        string work,
        int worker,
        StrayAnswers strays,
        Action<string>? trace = null
    ) =>
        solver switch
        {
            null => new NoSimulator(),
            { Protocol: Protocol.Lines } => new LinesSimulator(
                solver,
                Path.Join(work, $"worker-{worker}"),
                strays,
                trace
            ),
            _ => new ProcessSimulator(solver, work, worker, trace),
        };

    private sealed class NoSimulator : ISimulator
    {
        public Extra[] Evaluate(Job job, CancellationToken cancellation) => [];
    }
}
