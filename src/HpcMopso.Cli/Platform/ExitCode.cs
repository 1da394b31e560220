namespace HpcMopso.Cli;

internal sealed class NoFeasiblePointException(string message) : Exception(message);

internal static class ExitCode
{
    public const int Done = 0, Failed = 1, BadInput = 2, Infeasible = 3, Interrupted = 130;

    public static int Of(Exception error) => error switch
    {
        ArgumentException or InvalidDataException or FileNotFoundException or DirectoryNotFoundException => BadInput,
        NoFeasiblePointException => Infeasible,
        OperationCanceledException => Interrupted,
        _ => Failed,
    };
}
