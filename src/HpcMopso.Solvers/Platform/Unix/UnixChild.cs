using System.ComponentModel;
using System.Diagnostics;
using System.IO.Pipes;
using HpcMopso.Studies;

namespace HpcMopso.Solvers.Platform.Unix;

/// <summary>A program in a session of its own, where <see cref="ChildLauncher"/> has put it.</summary>
internal sealed class UnixChild : IChildProcess
{
    private const int NoSuchFile = 2;
    private const int ForeignFormat = 8;
    private const int SignalCodes = 128;
    private const int StandardSignals = 32;
    private static readonly TimeSpan s_lookInterval = TimeSpan.FromMilliseconds(20);
    private readonly Process _process;
    private readonly IListener _listener;

    public UnixChild(Launch launch)
    {
        _listener = launch.Listener;
        try
        {
            _process = Start(ChildLauncher.Command(launch), launch);
        }
        catch (Win32Exception error)
            when (error.NativeErrorCode is NoSuchFile or ForeignFormat && Directory.Exists(launch.Folder))
        {
            _process = Start(ChildLauncher.CommandOfTools(launch), launch);
        }

        Input = _process.StandardInput.BaseStream;
    }

    public Stream Input { get; }

    public Stream Output => _process.StandardOutput.BaseStream;

    public bool HasUnreadInput => Input is PipeStream pipe && Posix.UnreadBytes(pipe.SafePipeHandle) > 0;

    /// <summary>A signal shows as a code above 128, as in a shell.</summary>
    public Ending Ending
    {
        get
        {
            int signal = _process.ExitCode - SignalCodes;
            return signal is > 0 and < StandardSignals
                ? new Ending(_process.ExitCode, $"signal {signal}", Posix.IsTermination(signal))
                : new Ending(_process.ExitCode);
        }
    }

    public bool Wait(TimeSpan timeout) => timeout == TimeSpan.Zero ? _process.HasExited : _process.WaitForExit(timeout);

    public void AskToEnd(TimeSpan grace)
    {
        var clock = Stopwatch.StartNew();
        var family = new Family(_process.Id);
        int[] strays = [.. family.Living().Where(own => own.Group != _process.Id).Select(own => own.Id)];
        Array.ForEach(strays, stray => _ = Posix.kill(stray, Posix.Terminate));

        // It has no group in its first moments.
        if (Posix.kill(-_process.Id, Posix.Terminate) != 0 && !_process.HasExited)
        {
            _ = Posix.kill(_process.Id, Posix.Terminate);
        }

        _process.WaitForExit(grace);
        while (clock.Elapsed < grace && family.Living() is not [])
        {
            Thread.Sleep(s_lookInterval);
        }

        Array.ForEach(family.Living(), own => _ = Posix.kill(own.Id, Posix.KillSignal));
    }

    public void Dispose()
    {
        Kill();
        _process.WaitForExit();
        Input.Dispose();
        _process.Dispose();
    }

    private static Process Start(string[] command, Launch launch)
    {
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            WorkingDirectory = launch.Folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = launch.Piped,
            Environment = { ["PWD"] = launch.Folder },
        };
        foreach ((string name, string value) in launch.Environment)
        {
            start.Environment[name] = value;
        }

        return Spawner.Start(start);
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
            _listener.Say($"Could not kill all of process {_process.Id}: {error.Message}");
        }

        _ = Posix.kill(-_process.Id, Posix.KillSignal);
    }
}
