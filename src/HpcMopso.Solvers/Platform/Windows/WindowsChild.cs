using System.IO.Pipes;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace HpcMopso.Solvers.Platform.Windows;

/// <summary>A program in a job of its own.</summary>
internal sealed class WindowsChild : IChildProcess
{
    private const uint FirstErrorStatus = 0xC0000000;
    private const uint LastErrorStatus = 0xC0FFFFFF;
    private const uint ControlCStatus = 0xC000013A;
    private readonly JobObject _job = new();
    private readonly AnonymousPipeServerStream _input = new(PipeDirection.Out, HandleInheritability.Inheritable);
    private readonly AnonymousPipeServerStream? _output;
    private readonly SafeProcessHandle _process;

    public WindowsChild(Launch launch)
    {
        SafeHandle Open(string name, FileMode mode, FileAccess access) =>
            File.OpenHandle(
                Path.Join(launch.Folder, name),
                mode,
                access,
                FileShare.ReadWrite | FileShare.Delete | FileShare.Inheritable
            );

        try
        {
            _output = launch.Piped ? new(PipeDirection.In, HandleInheritability.Inheritable) : null;
            using SafeHandle pipe = _input.ClientSafePipeHandle;
            using SafeHandle input = launch.Input == null ? pipe : Open(launch.Input, FileMode.Open, FileAccess.Read);
            using SafeHandle output = _output?.ClientSafePipeHandle
                ?? Open(Launch.Output, FileMode.Create, FileAccess.Write);
            using SafeHandle errors = Open(Launch.Errors, FileMode.Create, FileAccess.Write);
            _process = _job.Start(
                launch,
                input.DangerousGetHandle(),
                output.DangerousGetHandle(),
                errors.DangerousGetHandle()
            );
        }
        catch
        {
            _output?.Dispose();
            _input.Dispose();
            _job.Dispose();
            throw;
        }
    }

    public Stream Input => _input;

    public Stream Output => _output!;

    public bool HasUnreadInput => false;

    public Ending Ending
    {
        get
        {
            _ = Kernel32.GetExitCodeProcess(_process, out int code);
            return (uint)code is >= FirstErrorStatus and <= LastErrorStatus
                ? new Ending(code, $"status 0x{code:X8}", (uint)code == ControlCStatus)
                : new Ending(code);
        }
    }

    public bool Wait(TimeSpan timeout) => Kernel32.WaitForSingleObject(_process, (int)timeout.TotalMilliseconds) == 0;

    public void AskToEnd(TimeSpan grace) { }

    /// <summary>The output is left to its reader, which may still be in the middle of it.</summary>
    public void Dispose()
    {
        _job.Dispose();
        _input.Dispose();
        _process.Dispose();
    }
}
