using System.Runtime.InteropServices;
using System.Text;

namespace HpcMopso.Native;

/// <summary>The values of hpcmopso_status.</summary>
internal enum Status
{
    Ok = 0,
    InvalidArgument = 1,
    InvalidHandle = 2,
    Busy = 3,
    OutOfMemory = 4,
    IoError = 5,
    BadFile = 6,
    CallbackFailed = 7,
    Forked = 8,
    InvalidState = 9,
    TooSlow = 10,
    InternalError = 11,
}

internal sealed class StatusException(Status status, string message) : Exception(message)
{
    public Status Status => status;
}

/// <summary>The border that no exception may cross: one that reached an export would end the host process.</summary>
internal static unsafe partial class Call
{
    private const int LongestMessage = 2048;
    private static readonly int s_forks = Forks();
    private static readonly byte* s_version = (byte*)Marshal.StringToCoTaskMemUTF8(BuildInfo.Version);
    private static readonly byte* s_simd = (byte*)Marshal.StringToCoTaskMemUTF8(BuildInfo.Simd);

    // Pinned, and freed with its thread.
    [ThreadStatic]
    private static byte[]? t_message;

    public static Status Guard(Action body)
    {
        try
        {
            if (Forks() != s_forks)
            {
                return Fail(
                    Status.Forked,
                    "the library was started before this process was forked, and cannot be used in it; fork "
                        + "before the first call, or exec"
                );
            }

            body();
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Fail(StatusOf(error), error is OutOfMemoryException ? "out of memory" : error.Message);
        }
    }

    /// <summary>Uses a handle that others may read at the same time.</summary>
    public static Status Read<T>(nint handle, Action<T> body)
        where T : class => Guard(() => Handles.Use(handle, exclusive: false, body));

    public static Status Read<T1, T2>(nint first, nint second, Action<T1, T2> body)
        where T1 : class
        where T2 : class => Read<T1>(first, a => Handles.Use<T2>(second, exclusive: false, b => body(a, b)));

    public static Status Write<T>(nint handle, Action<T> body)
        where T : class => Guard(() => Handles.Use(handle, exclusive: true, body));

    public static Status Create(nint* handle, Func<object> make) => Guard(() => Handles.Publish(handle, make));

    public static Status Destroy<T>(nint handle)
        where T : class => Guard(() => Handles.Destroy<T>(handle));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_last_error")]
    public static byte* LastError() =>
        t_message == null
            ? s_version + BuildInfo.Version.Length
            : (byte*)Marshal.UnsafeAddrOfPinnedArrayElement(t_message, 0);

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_version")]
    public static byte* Version() => s_version;

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_simd")]
    public static byte* Simd() => s_simd;

    private static Status StatusOf(Exception error) =>
        error switch
        {
            StatusException known => known.Status,
            ArgumentException or OverflowException => Status.InvalidArgument,
            OutOfMemoryException => Status.OutOfMemory,
            InvalidDataException => Status.BadFile,
            IOException or UnauthorizedAccessException => Status.IoError,
            InvalidOperationException => Status.InvalidState,
            TimeoutException => Status.TooSlow,
            _ => Status.InternalError,
        };

    private static Status Fail(Status status, string message)
    {
        try
        {
            t_message ??= GC.AllocateArray<byte>((3 * LongestMessage) + 1, pinned: true);
            t_message[Encoding.UTF8.GetBytes(message.AsSpan(0, Math.Min(message.Length, LongestMessage)), t_message)] =
                0;
            return status;
        }
        catch (OutOfMemoryException)
        {
            return status;
        }
    }

    private static int Forks() => OperatingSystem.IsLinux() ? HostForks() : 0;

    [LibraryImport("host", EntryPoint = "host_forks")]
    [SuppressGCTransition]
    private static partial int HostForks();
}
