using HpcMopso.Studies.ProblemFiles;

namespace HpcMopso.Solvers.Simulators;

internal enum Fault
{
    /// <summary>The program ended without an answer.</summary>
    Crash,

    /// <summary>It was ended by a signal of the kind that a scheduler sends.</summary>
    Signal,

    /// <summary>It hung or gave an unreadable answer, which at the start of a run suggests a wrong set-up.</summary>
    Protocol,

    /// <summary>It said that this point has no result, so trying again is no use.</summary>
    Reported,
}

/// <summary>An attempt at an evaluation went wrong.</summary>
internal sealed class SimulatorException(string message, Fault kind) : Exception(message)
{
    public Fault Kind => kind;

    public static SimulatorException TimedOut(Solver solver, string hint = "") =>
        new($"timeout: no answer within {solver.Timeout.TotalSeconds} s{hint}", Fault.Protocol);
}
