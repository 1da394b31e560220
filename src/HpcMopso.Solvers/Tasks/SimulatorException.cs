using HpcMopso.Solvers.Platform;
using HpcMopso.Studies.ProblemFiles;

namespace HpcMopso.Solvers.Tasks;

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

    /// <param name="title">What messages call the program.</param>
    /// <param name="timeout">Its limit.</param>
    /// <param name="rest">How the sentence goes on.</param>
    public static SimulatorException TimedOut(string title, TimeSpan timeout, string rest)
    {
        string from = title == SolverStep.SoleTitle ? "" : $" from {title}";
        return new($"timeout: no answer{from} within {timeout.TotalSeconds} s{rest}", Fault.Protocol);
    }

    /// <summary>How a program ended, with its last words, and then what it failed to do.</summary>
    public static SimulatorException Ended(string title, Ending ending, WorkFolder folder, string lack = "")
    {
        (int code, string? cause, bool isFromOutside) = ending;
        string how = cause == null ? $"exited with code {code}" : $"ended with code {code} ({cause})";
        return new(
            $"{title} {how}{folder.LastWords()}{(lack == "" ? "" : " and ")}{lack}",
            isFromOutside ? Fault.Signal : Fault.Crash
        );
    }
}
