using System.Collections;
using System.Diagnostics;
using Microsoft.Win32.SafeHandles;
using static HpcMopso.Solvers.Platform.Windows.Kernel32;

namespace HpcMopso.Solvers.Platform.Windows;

/// <summary>
/// Holds a program and all that it starts. Windows kills them when the job is closed, so they end with this process
/// however that ends.
/// </summary>
internal sealed unsafe class JobObject : IDisposable
{
    private const int UnicodeEnvironment = 0x400;
    private const int ExtendedStartup = 0x80000;
    private const int HiddenConsole = 0x8000000;
    private const int HandleList = 0x20002;
    private const int JobList = 0x2000D;
    private static readonly TimeSpan s_timeToDie = TimeSpan.FromSeconds(5);
    private readonly SafeFileHandle _job = CreateJobObjectW(0, 0);

    public JobObject()
    {
        Require(_job.IsInvalid ? 0 : 1);
        var limits = new JobLimits { Flags = JobLimits.KillOnClose };
        Require(SetInformationJobObject(_job, JobLimits.Kind, limits, sizeof(JobLimits)));
    }

    /// <summary>
    /// The program is in the job from its first instruction. It inherits only these three handles, and none of those
    /// meant for another worker's program.
    /// </summary>
    public SafeProcessHandle Start(Launch launch, nint input, nint output, nint errors)
    {
        const int Attributes = 2;
        (string program, string line) = WindowsCommand.Of(
            Path.GetFullPath(launch.Words[0], launch.Folder),
            launch.Words[1..]
        );
        nint* handles = stackalloc nint[] { input, output, errors };
        nint job = _job.DangerousGetHandle();
        nint size = 0;
        _ = InitializeProcThreadAttributeList(null, Attributes, 0, ref size);
        byte* attributes = stackalloc byte[(int)size];
        Require(InitializeProcThreadAttributeList(attributes, Attributes, 0, ref size));
        try
        {
            Require(UpdateProcThreadAttribute(attributes, 0, HandleList, handles, 3 * sizeof(nint), 0, 0));
            Require(UpdateProcThreadAttribute(attributes, 0, JobList, &job, sizeof(nint), 0, 0));
            var startup = new StartupInfo
            {
                Size = sizeof(StartupInfo),
                Flags = StartupInfo.UseStandardHandles,
                Input = input,
                Output = output,
                Errors = errors,
                Attributes = attributes,
            };
            const int Flags = UnicodeEnvironment | ExtendedStartup | HiddenConsole;
            string environment = EnvironmentBlock(launch.Environment);
            Require(
                CreateProcessW(
                    program,
                    [.. line, '\0'],
                    0,
                    0,
                    inherit: 1,
                    Flags,
                    environment,
                    launch.Folder,
                    startup,
                    out Started started
                )
            );
            _ = CloseHandle(started.Thread);
            return new SafeProcessHandle(started.Process, ownsHandle: true);
        }
        finally
        {
            DeleteProcThreadAttributeList(attributes);
        }
    }

    /// <summary>It waits, because a folder cannot be deleted while a dying process is still in it.</summary>
    public void Dispose()
    {
        _ = TerminateJobObject(_job, 1);
        var clock = Stopwatch.StartNew();
        while (HasProcesses() && clock.Elapsed < s_timeToDie)
        {
            Thread.Sleep(1);
        }

        _job.Dispose();
    }

    private static string EnvironmentBlock(Dictionary<string, string> changes)
    {
        var all = new SortedDictionary<string, string>(changes, StringComparer.OrdinalIgnoreCase);
        foreach (DictionaryEntry own in Environment.GetEnvironmentVariables())
        {
            all.TryAdd($"{own.Key}", $"{own.Value}");
        }

        return string.Concat(all.Select(pair => $"{pair.Key}={pair.Value}\0"));
    }

    private bool HasProcesses() =>
        QueryInformationJobObject(_job, JobAccounts.Kind, out JobAccounts accounts, sizeof(JobAccounts), 0) != 0
        && accounts.ActiveProcesses > 0;
}
