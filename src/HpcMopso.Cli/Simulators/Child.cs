using System.ComponentModel;
using System.Diagnostics;
using System.IO.Pipes;
using HpcMopso.Cli.Platform;
using HpcMopso.Cli.ProblemFiles;

namespace HpcMopso.Cli.Simulators;

/// <summary>
/// One run of the user's program, in a folder of its own. Disposing it kills it and all that it started.
/// </summary>
internal sealed class Child : IDisposable
{
    private const int SignalCodes = 128;
    private const int StandardSignals = 32;
    private readonly Process _process;
    private readonly WorkFolder _folder;

    /// <summary>Under the lines protocol stdin and stdout are pipes. Otherwise they are files.</summary>
    /// <param name="solver">The program.</param>
    /// <param name="folder">Its prepared folder.</param>
    /// <param name="words">The program and its arguments.</param>
    public Child(Solver solver, WorkFolder folder, string[] words)
    {
        _folder = folder;
        bool piped = solver.Protocol == Protocol.Lines;
        var start = new ProcessStartInfo(Environment.ProcessPath!, ChildLauncher.Arguments(words, piped, solver.Input))
        {
            WorkingDirectory = folder.Path,
            RedirectStandardInput = true,
            RedirectStandardOutput = piped,
            Environment = { ["HPCMOPSO_PROBLEM_DIR"] = solver.Command.Folder, ["PWD"] = folder.Path },
        };
        if (solver.Protocol == Protocol.Dakota)
        {
            DakotaFiles.SetEnvironment(solver, folder, start.Environment);
        }

        try
        {
            _process = Spawner.Start(start);
        }
        catch (Win32Exception error)
        {
            throw new IOException($"cannot start a process: {error.Message}", error);
        }

        Input = _process.StandardInput.BaseStream;
        if (!piped)
        {
            Input.Dispose();
        }
    }

    public Stream Input { get; }

    public Stream Output => _process.StandardOutput.BaseStream;

    public bool HasExited => _process.HasExited;

    public int ExitCode => _process.ExitCode;

    /// <summary>The signal that ended it, if it looks that way.</summary>
    public int? Signal => ExitCode - SignalCodes is > 0 and < StandardSignals ? ExitCode - SignalCodes : null;

    /// <summary>Whether some of what it was sent is still waiting to be read.</summary>
    public bool HasUnreadInput => Input is PipeStream pipe && Posix.UnreadBytes(pipe.SafePipeHandle) > 0;

    /// <summary>How it ended, with its last words, and then what it failed to do.</summary>
    public SimulatorException Failure(string lack = "")
    {
        string ending =
            Signal == null ? $"exited with code {ExitCode}" : $"ended with code {ExitCode} (signal {Signal})";
        Fault kind = Signal is { } signal && Interrupts.IsTermination(signal) ? Fault.Signal : Fault.Crash;
        return new SimulatorException(
            $"the program {ending}{_folder.LastWords()}{(lack == "" ? "" : " and ")}{lack}",
            kind
        );
    }

    /// <summary>False if the time ran out.</summary>
    public bool Wait(TimeSpan timeout, CancellationToken cancellation)
    {
        using (cancellation.Register(Kill))
        {
            bool ended = _process.WaitForExit(timeout);
            cancellation.ThrowIfCancellationRequested();
            return ended;
        }
    }

    public void Dispose()
    {
        Kill();
        _process.WaitForExit();
        Input.Dispose();
        _process.Dispose();
    }

    /// <summary>
    /// The tree reaches descendants that left the process group, and the group reaches those whose parents are gone.
    /// </summary>
    private void Kill()
    {
        try
        {
            if (!_process.HasExited)
            {
                _process.Kill(entireProcessTree: true);
            }
        }
        catch (Exception error) when (error is AggregateException or Win32Exception)
        {
            Terminal.Say($"Could not kill all of process {_process.Id}: {error.Message}");
        }

        _ = Posix.kill(-_process.Id, Posix.KillSignal);
    }
}
