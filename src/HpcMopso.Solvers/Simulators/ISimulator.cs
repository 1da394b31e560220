using HpcMopso.Solvers.Tasks;
using HpcMopso.Studies.ProblemFiles;

namespace HpcMopso.Solvers.Simulators;

/// <summary>A point to evaluate.</summary>
internal sealed record Job(long Id, double[] X)
{
    /// <inheritdoc cref="Optimizer.SeedOf"/>
    public int Seed { get; init; } = 1;

    /// <summary>Whether it has worked before, and is only run to see if the solver still does.</summary>
    public bool IsProbe { get; init; }

    /// <summary>The numbers of the outages in which it has failed.</summary>
    public int[] Outages { get; init; } = [];

    /// <summary>The index of the case to run.</summary>
    public int Case { get; init; }
}

/// <summary>What all the simulators of one session share.</summary>
/// <param name="Solver">The programs, or null if the problem is all formulas.</param>
/// <param name="Work">The absolute folder under which work folders are made.</param>
/// <param name="Strays">Where stray answers are reported.</param>
internal sealed record SolverSetup(Solver? Solver, string Work, StrayAnswers Strays)
{
    /// <summary>Null if the programs run on this machine.</summary>
    public ITaskRunner? Queue { get; init; }

    /// <summary>It stands for the solver's inputs as they are now.</summary>
    public string Edition { get; init; } = "";

    /// <summary>Hears each step of the exchange.</summary>
    public Action<string>? Trace { get; init; }

    public OutputNotes Notes { get; } = new();

    public ISimulator Simulator(int worker) =>
        Solver switch
        {
            null => new NoSimulator(),
            { Protocol: Protocol.Lines } when Queue == null => new LinesSimulator(
                Solver,
                Path.Join(Work, $"worker-{worker}"),
                Strays,
                Trace
            )
            {
                Worker = worker,
            },
            _ => new ProcessSimulator(Solver, this, worker),
        };

    private sealed class NoSimulator : ISimulator
    {
        public Extra[] Evaluate(Job job, CancellationToken cancellation) => [];
    }
}

/// <summary>One worker's way to the user's programs.</summary>
internal interface ISimulator
{
    /// <summary>How long the last attempt ran, if that is not the time that it took to get its result.</summary>
    double? RunningSeconds => null;

    /// <summary>A value for each of the solver's outputs, in one case.</summary>
    Extra[] Evaluate(Job job, CancellationToken cancellation);

    /// <summary>Makes sure that a case whose answer was of no use is run again. Any thread may call it.</summary>
    void Forget(Job job) { }

    /// <summary>Asks the program to end, without waiting.</summary>
    void Finish() { }

    /// <summary>Gives the program some time to end, then kills it.</summary>
    void Close(TimeSpan grace, CancellationToken cancellation) { }
}
