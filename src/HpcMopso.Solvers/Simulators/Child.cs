using System.ComponentModel;
using HpcMopso.Solvers.Platform;
using HpcMopso.Studies.ProblemFiles;

namespace HpcMopso.Solvers.Simulators;

/// <summary>
/// One run of the user's program, in a folder of its own. Disposing it kills it and all that it started.
/// </summary>
internal sealed class Child : IDisposable
{
    private readonly IChildProcess _process;
    private readonly WorkFolder _folder;

    /// <summary>Under the lines protocol stdin and stdout are pipes. Otherwise they are files.</summary>
    /// <param name="solver">The program.</param>
    /// <param name="folder">Its prepared folder.</param>
    /// <param name="words">The program and its arguments.</param>
    public Child(Solver solver, WorkFolder folder, string[] words)
    {
        _folder = folder;
        var launch = new Launch(words, folder.Path, solver.Protocol == Protocol.Lines, solver.Input, solver.Listener)
        {
            Environment = { ["HPCMOPSO_PROBLEM_DIR"] = solver.Command.Folder },
        };
        if (solver.Protocol == Protocol.Dakota)
        {
            DakotaFiles.SetEnvironment(solver, folder, launch.Environment);
        }

        try
        {
            _process = ISystem.Current.Start(launch);
        }
        catch (Win32Exception error)
        {
            throw new IOException($"cannot start '{words[0]}': {error.Message}", error);
        }

        if (!launch.Piped)
        {
            Input.Dispose();
        }
    }

    public Stream Input => _process.Input;

    public Stream Output => _process.Output;

    public bool HasExited => _process.Wait(TimeSpan.Zero);

    public Ending Ending => _process.Ending;

    public bool HasUnreadInput => _process.HasUnreadInput;

    /// <summary>How it ended, with its last words, and then what it failed to do.</summary>
    public SimulatorException Failure(string lack = "")
    {
        (int code, string? cause, bool isFromOutside) = Ending;
        string ending = cause == null ? $"exited with code {code}" : $"ended with code {code} ({cause})";
        return new SimulatorException(
            $"the program {ending}{_folder.LastWords()}{(lack == "" ? "" : " and ")}{lack}",
            isFromOutside ? Fault.Signal : Fault.Crash
        );
    }

    /// <summary>False if the time ran out.</summary>
    public bool Wait(TimeSpan timeout, CancellationToken cancellation)
    {
        using (cancellation.Register(_process.Kill))
        {
            bool ended = _process.Wait(timeout);
            cancellation.ThrowIfCancellationRequested();
            return ended;
        }
    }

    public void Dispose() => _process.Dispose();
}
