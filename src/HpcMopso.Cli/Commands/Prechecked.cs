using HpcMopso.Solvers.Simulators;
using HpcMopso.Studies.Runs;

namespace HpcMopso.Cli.Commands;

/// <summary>For commands that need a problem's precheck program, but have no work folder.</summary>
internal static class Prechecked
{
    /// <summary>If the program fails, its temporary folder stays, with its messages.</summary>
    public static T Run<T>(ProblemSource? source, Func<T> work)
    {
        if (source?.File?.Precheck == null)
        {
            return work();
        }

        string folder = Directory.CreateTempSubdirectory("hpcmopso-precheck-").FullName;
        T result;
        using (PrecheckProgram.Open(source.File, folder, CancellationToken.None))
        {
            result = work();
        }

        Directory.Delete(folder, recursive: true);
        return result;
    }
}
