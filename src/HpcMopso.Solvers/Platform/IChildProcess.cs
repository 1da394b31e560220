using HpcMopso.Studies;

namespace HpcMopso.Solvers.Platform;

/// <summary>How to start a program.</summary>
/// <param name="Words">The program and its arguments.</param>
/// <param name="Folder">Where it runs.</param>
/// <param name="Piped">Whether stdin and stdout are pipes. Files, unlike pipes, never fill up and block it.</param>
/// <param name="Input">If they are not, the file in its folder to read, or null for none.</param>
/// <param name="Listener">Hears if it cannot be ended.</param>
internal sealed record Launch(string[] Words, string Folder, bool Piped, string? Input, IListener Listener)
{
    public const string Output = "hpcmopso.stdout";
    public const string Errors = "hpcmopso.stderr";

    /// <summary>What it gets on top of this process's variables.</summary>
    public Dictionary<string, string> Environment { get; init; } = [];
}

/// <summary>How a program ended.</summary>
/// <param name="Code">Its exit code.</param>
/// <param name="Cause">What cut it short, such as "signal 11". Null if it chose to end.</param>
/// <param name="IsFromOutside">Whether that came from outside, rather than from a fault in it.</param>
internal readonly record struct Ending(int Code, string? Cause = null, bool IsFromOutside = false);

/// <summary>A running program. Disposing of it kills it, and waits until it is gone.</summary>
internal interface IChildProcess : IDisposable
{
    Stream Input { get; }

    Stream Output { get; }

    /// <summary>
    /// Whether some of what it was sent is still waiting to be read. False where the system does not say.
    /// </summary>
    bool HasUnreadInput { get; }

    /// <summary>Only once it has ended.</summary>
    Ending Ending { get; }

    /// <summary>False if the time ran out.</summary>
    bool Wait(TimeSpan timeout);

    /// <summary>Asks it and all that it started to end, where the system has a way to, and waits for that.</summary>
    void AskToEnd(TimeSpan grace);
}
