using System.Collections.Concurrent;
using System.Diagnostics;

namespace HpcMopso.Solvers.Platform.Unix;

/// <summary>
/// Linux sends the parent-death signal when the thread that started a child ends, so children start from a thread that
/// never does.
/// </summary>
internal static class Spawner
{
    private static readonly BlockingCollection<(
        ProcessStartInfo Start,
        TaskCompletionSource<Process> Started
    )> s_requests = Serve([]);

    public static Process Start(ProcessStartInfo start)
    {
        var started = new TaskCompletionSource<Process>();
        s_requests.Add((start, started));
        return started.Task.GetAwaiter().GetResult();
    }

    private static BlockingCollection<(ProcessStartInfo, TaskCompletionSource<Process>)> Serve(
        BlockingCollection<(ProcessStartInfo, TaskCompletionSource<Process>)> requests
    )
    {
        void Work()
        {
            foreach (
                (ProcessStartInfo start, TaskCompletionSource<Process> started) in requests.GetConsumingEnumerable()
            )
            {
                try
                {
                    started.SetResult(Process.Start(start)!);
                }
                catch (Exception error)
                {
                    started.SetException(error);
                }
            }
        }

        new Thread(Work) { IsBackground = true }.Start();
        return requests;
    }
}
