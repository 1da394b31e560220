using HpcMopso.Studies.Tables;

namespace HpcMopso.Cli.Terminals;

internal static class ExitCode
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int BadInput = 2;
    public const int Infeasible = 3;
    public const int Interrupted = 130;

    public static int Of(Exception error) =>
        error switch
        {
            ArgumentException or InvalidDataException or FileNotFoundException or DirectoryNotFoundException =>
                BadInput,
            NoFeasiblePointException => Infeasible,
            OperationCanceledException => Interrupted,
            _ => Failed,
        };
}
