using System.ComponentModel;
using System.Diagnostics;

namespace HpcMopso.Solvers.Queues;

/// <summary>One call of a scheduler's own program.</summary>
/// <param name="Code">Its exit code.</param>
/// <param name="Output">Its stdout.</param>
/// <param name="Errors">Its stderr, as one line.</param>
internal sealed record SchedulerCommand(int Code, string Output, string Errors)
{
    private static readonly TimeSpan s_patience = TimeSpan.FromMinutes(5);

    /// <param name="words">The program, which is on PATH, and its arguments.</param>
    /// <param name="hides">Whether it must not see a variable of the environment.</param>
    /// <param name="cancellation">Kills it.</param>
    public static SchedulerCommand Run(string[] words, Func<string, bool> hides, CancellationToken cancellation)
    {
        using Process process = Start(words, hides);
        process.StandardInput.Close();
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(s_patience);
        try
        {
            Task<string> output = process.StandardOutput.ReadToEndAsync(patience.Token);
            Task<string> errors = process.StandardError.ReadToEndAsync(patience.Token);
            Task.WaitAll([output, errors, process.WaitForExitAsync(patience.Token)], patience.Token);
            string[] lines = errors.Result.Split(
                '\n',
                StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries
            );
            return new SchedulerCommand(process.ExitCode, output.Result, string.Join("; ", lines.Distinct()));
        }
        catch (Exception) when (patience.IsCancellationRequested)
        {
            process.Kill(entireProcessTree: true);
            cancellation.ThrowIfCancellationRequested();
            throw new SchedulerException($"{words[0]} did not end within {s_patience.TotalSeconds} s", Refusal.Down);
        }
    }

    private static Process Start(string[] words, Func<string, bool> hides)
    {
        var start = new ProcessStartInfo(words[0], words[1..])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (string name in start.Environment.Keys.Where(hides).ToArray())
        {
            start.Environment.Remove(name);
        }

        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            string cause = new Win32Exception(error.NativeErrorCode).Message;
            throw new SchedulerException(
                $"cannot start {words[0]} ({cause}); run this where the cluster's commands are on PATH",
                Refusal.Other
            );
        }
    }
}
