using System.ComponentModel;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace HpcMopso.Solvers.Platform.Windows;

/// <summary>The few Windows calls that .NET has no counterpart for. The layouts are those of 64-bit systems.</summary>
internal static unsafe partial class Kernel32
{
    private const string Library = "kernel32.dll";

    public static void Require(int succeeded)
    {
        if (succeeded == 0)
        {
            throw new Win32Exception();
        }
    }

    [LibraryImport(Library, SetLastError = true)]
    public static partial SafeFileHandle CreateJobObjectW(nint attributes, nint name);

    [LibraryImport(Library, SetLastError = true)]
    public static partial int SetInformationJobObject(SafeHandle job, int kind, in JobLimits limits, int size);

    [LibraryImport(Library)]
    public static partial int QueryInformationJobObject(
        SafeHandle job,
        int kind,
        out JobAccounts accounts,
        int size,
        nint written
    );

    [LibraryImport(Library)]
    public static partial int TerminateJobObject(SafeHandle job, int code);

    [LibraryImport(Library, SetLastError = true)]
    public static partial int InitializeProcThreadAttributeList(byte* list, int count, int flags, ref nint size);

    [LibraryImport(Library, SetLastError = true)]
    public static partial int UpdateProcThreadAttribute(
        byte* list,
        int flags,
        nint attribute,
        nint* value,
        nint size,
        nint previous,
        nint written
    );

    [LibraryImport(Library)]
    public static partial void DeleteProcThreadAttributeList(byte* list);

    [LibraryImport(Library, SetLastError = true, StringMarshalling = StringMarshalling.Utf16)]
    public static partial int CreateProcessW(
        string program,
        [In, Out] char[] line,
        nint processAttributes,
        nint threadAttributes,
        int inherit,
        int flags,
        string environment,
        string folder,
        in StartupInfo startup,
        out Started started
    );

    [LibraryImport(Library)]
    public static partial int WaitForSingleObject(SafeHandle handle, int milliseconds);

    [LibraryImport(Library)]
    public static partial int GetExitCodeProcess(SafeHandle process, out int code);

    [LibraryImport(Library)]
    public static partial int CloseHandle(nint handle);

    /// <summary>JOBOBJECT_EXTENDED_LIMIT_INFORMATION.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 144)]
    public struct JobLimits
    {
        public const int Kind = 9;
        public const int KillOnClose = 0x2000;

        [FieldOffset(16)]
        public int Flags;
    }

    /// <summary>JOBOBJECT_BASIC_ACCOUNTING_INFORMATION.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 48)]
    public struct JobAccounts
    {
        public const int Kind = 1;

        [FieldOffset(40)]
        public int ActiveProcesses;
    }

    /// <summary>STARTUPINFOEXW.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 112)]
    public struct StartupInfo
    {
        public const int UseStandardHandles = 0x100;

        [FieldOffset(0)]
        public int Size;

        [FieldOffset(60)]
        public int Flags;

        [FieldOffset(80)]
        public nint Input;

        [FieldOffset(88)]
        public nint Output;

        [FieldOffset(96)]
        public nint Errors;

        [FieldOffset(104)]
        public byte* Attributes;
    }

    /// <summary>PROCESS_INFORMATION.</summary>
    [StructLayout(LayoutKind.Sequential, Size = 24)]
    public struct Started
    {
        public nint Process;
        public nint Thread;
    }
}
