using HpcMopso.Studies;

namespace HpcMopso.Solvers.Tasks;

/// <summary>Where tasks run. Many threads use it at once, each for a folder of its own.</summary>
internal interface ITaskRunner
{
    /// <summary>
    /// What an earlier session left in a folder, or has still running there. Null if the task must be run.
    /// </summary>
    TaskReport? TakeUp(WorkFolder folder, string stamp, CancellationToken cancellation);

    /// <param name="prepare">Empties the folder and makes it ready. It is called again if a job is lost.</param>
    /// <param name="cancellation">Ends the task.</param>
    TaskReport Run(Func<TaskOrder> prepare, CancellationToken cancellation);
}

/// <summary>Runs tasks as children of this process.</summary>
/// <param name="keepsReports">Whether a result must outlast a kill before the journal has it, as a case's must.</param>
/// <param name="listener">Hears if a program cannot be ended.</param>
/// <param name="trace">Hears each step.</param>
internal sealed class LocalRunner(bool keepsReports, IListener listener, Action<string>? trace) : ITaskRunner
{
    public TaskReport? TakeUp(WorkFolder folder, string stamp, CancellationToken cancellation) =>
        TaskReport.ReadSuccess(folder, stamp);

    public TaskReport Run(Func<TaskOrder> prepare, CancellationToken cancellation)
    {
        TaskOrder order = prepare();
        TaskReport report = new StepRunner(order, listener, trace).Run(cancellation);
        if (keepsReports && report.Failure == null)
        {
            report.Write(order.Folder);
        }

        return report;
    }
}
