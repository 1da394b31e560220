using HpcMopso.Solvers.Platform;
using HpcMopso.Studies;

namespace HpcMopso.Solvers.Tasks;

/// <summary>What a job runs: this program, which reads a task from its folder and leaves a report there.</summary>
internal static class TaskProcess
{
    public const string Marker = "--task";

    /// <summary>The exit code if it was signalled, or another process had the task. Nothing is reported then.</summary>
    private const int Displaced = 75;
    private const int NoTask = 66;

    /// <summary>A solver that catches a scheduler's signal may exit with 0 just before this process hears it.</summary>
    private static readonly TimeSpan s_signalLag = TimeSpan.FromMilliseconds(50);

    /// <summary>A shared disk may take this long to show a new file.</summary>
    private static readonly TimeSpan s_diskLag = TimeSpan.FromSeconds(5);

    public static string[] Command(TaskOrder order) => [.. Self.PortableWords, Marker, order.Folder.Path, order.Job!];

    public static int Run(string path, string job, IListener listener)
    {
        using var interrupts = new Interrupts();
        var folder = new WorkFolder(path);
        if (AwaitOrder(folder, interrupts.Token) is not { } order)
        {
            listener.Say($"there is no task in '{path}': it was withdrawn, or this machine does not share that folder");
            return NoTask;
        }

        using Heartbeat? heartbeat = order.Job == job ? Heartbeat.Claim(folder) : null;
        return heartbeat == null ? Displaced : Run(order, heartbeat, listener, interrupts.Token);
    }

    private static TaskOrder? AwaitOrder(WorkFolder folder, CancellationToken cancellation)
    {
        for (TimeSpan waited = TimeSpan.Zero; ; waited += Heartbeat.Interval)
        {
            bool isWithdrawn = File.Exists(folder[TaskOrder.WithdrawnName]);
            TaskOrder? order = TaskOrder.Read(folder);
            if (
                order != null
                || isWithdrawn
                || waited >= s_diskLag
                || cancellation.WaitHandle.WaitOne(Heartbeat.Interval)
            )
            {
                return order;
            }
        }
    }

    private static int Run(TaskOrder order, Heartbeat heartbeat, IListener listener, CancellationToken signalled)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(signalled);
        Task<TaskReport> steps = Task.Run(() => new StepRunner(order, listener, trace: null).Run(stop.Token));
        while (Task.WaitAny([steps], Heartbeat.Interval) < 0)
        {
            heartbeat.Beat();
            if (IsWithdrawn(order))
            {
                stop.Cancel();
            }
        }

        if (stop.Token.WaitHandle.WaitOne(s_signalLag) || IsWithdrawn(order))
        {
            return Displaced;
        }

        steps.GetAwaiter().GetResult().Write(order.Folder);
        return 0;
    }

    /// <summary>A step may tidy its folder, so an order that is merely gone still stands.</summary>
    private static bool IsWithdrawn(TaskOrder order)
    {
        WorkFolder folder = order.Folder;
        try
        {
            bool isReplaced = TaskOrder.Read(folder) is { } present && present.Job != order.Job;
            return isReplaced || File.Exists(folder[TaskOrder.WithdrawnName]) || !Directory.Exists(folder.Path);
        }
        catch (Exception error) when (error is IOException or InvalidDataException)
        {
            return false;
        }
    }
}
