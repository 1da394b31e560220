namespace HpcMopso.Cli.Simulators;

/// <summary>An attempt at an evaluation went wrong.</summary>
/// <param name="message">The cause.</param>
/// <param name="breaksProtocol">
/// Whether it hung or gave an unreadable answer, which at the start of a run suggests a wrong set-up.
/// </param>
internal sealed class SimulatorException(string message, bool breaksProtocol) : Exception(message)
{
    public bool BreaksProtocol => breaksProtocol;

    public static SimulatorException TimedOut(ProblemFile file, string hint = "") =>
        new($"timeout: no answer within {file.Timeout.TotalSeconds} s{hint}", breaksProtocol: true);
}

/// <summary>One worker's way to the user's program.</summary>
internal interface ISimulator
{
    Answer Evaluate(long id, double[] x, CancellationToken cancellation);

    /// <summary>Asks the program to end, without waiting.</summary>
    void Finish() { }

    /// <summary>Gives the program some time to end, then kills it.</summary>
    void Close(TimeSpan grace) { }

    /// <param name="file">The problem file.</param>
    /// <param name="work">The absolute folder under which work folders are made.</param>
    /// <param name="worker">The worker's number.</param>
    /// <param name="trace">Hears each step of the exchange.</param>
    static ISimulator Create(ProblemFile file, string work, int worker, Action<string>? trace = null) =>
        file.Protocol == Protocol.Lines
            ? new LinesSimulator(file, Path.Join(work, $"worker-{worker}"), trace)
            : new ProcessSimulator(file, work, trace);
}
