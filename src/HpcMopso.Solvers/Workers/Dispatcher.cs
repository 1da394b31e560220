using System.Collections.Concurrent;
using HpcMopso.Engine;
using HpcMopso.Solvers.Simulators;

namespace HpcMopso.Solvers.Workers;

/// <summary>The workers' way to the run loop, one job at a time.</summary>
internal sealed class Dispatcher(Optimizer optimizer, RunLoop loop, IWorkLog log)
{
    // By id. They remember the outages in which they have failed.
    private readonly ConcurrentDictionary<long, Job> _givenBack = [];

    public RunLoop Loop => loop;

    /// <summary>Null if there is no point just now.</summary>
    public Job? TryTake() => Take(loop.TryTake);

    /// <summary>Waits for a point. Null when the session is over.</summary>
    public Job? Take() => Take(loop.Take);

    public void GiveBack(Job job)
    {
        _givenBack[job.Id] = job;
        loop.GiveBack(job.Id);
    }

    public void Tell(Evaluation result)
    {
        optimizer.Tell(result);
        loop.Finish(count: 1, () =>
        {
            loop.WakeOne();
            log.Journalled(result with { Origin = optimizer.OriginOf(result.Id, result.X) });
        });
    }

    private Job? Take(Func<Span<long>, Span<double>, int> take)
    {
        long[] id = new long[1];
        double[] x = new double[optimizer.Problem.Variables.Count];
        if (take(id, x) == 0)
        {
            return null;
        }

        return _givenBack.TryRemove(id[0], out Job? again)
            ? again
            : new Job(id[0], x) { Seed = optimizer.SeedOf(id[0]) };
    }
}
