using System.Collections.Concurrent;
using HpcMopso.Solvers.Tasks;

namespace HpcMopso.Solvers.Simulators;

/// <summary>
/// Finds the results that a stray line has made wrong. From that line on each point got the answer of the point before,
/// so the latest points are run again, one to a process, back to the first whose answer was its own.
/// </summary>
internal sealed class StrayAnswers
{
    private const int FaultsToGiveUp = 3;
    private readonly ConcurrentQueue<long> _wrong = [];

    /// <summary>From then on, each point gets a process of its own, whose lines can be counted.</summary>
    public bool HaveShown { get; private set; }

    public Action? OnWrongResult { get; set; }

    /// <summary>The ids of the wrong results that were found since the last call.</summary>
    public HashSet<long> TakeWrong()
    {
        HashSet<long> ids = [.. _wrong];
        _wrong.Clear();
        return ids;
    }

    /// <param name="taken">What one child was asked, and what was taken for its answers.</param>
    /// <param name="surplus">The answers that it gave beyond those.</param>
    /// <param name="askAlone">All the answers of a new child to one point.</param>
    public void Trace((Job Job, Extra[] Answer)[] taken, Extra[][] surplus, Func<Job, List<Extra[]>> askAlone)
    {
        HaveShown = true;
        Extra[][] written = [.. taken.Select(exchange => exchange.Answer), .. surplus];
        int shift = surplus.Length;
        int faults = 0;
        Condemn(taken[^1].Job);
        for (int i = taken.Length - 2; i >= 0 && shift > 0 && faults < FaultsToGiveUp; i--)
        {
            List<Extra[]> fresh;
            try
            {
                fresh = askAlone(taken[i].Job);
            }
            catch (SimulatorException)
            {
                faults++;
                Condemn(taken[i].Job);
                continue;
            }

            // Distances rather than equality, since the program may be noisy.
            double own = Distance(fresh[^1], written[i]);
            double later = written.Skip(i + 1).Take(shift).Min(answer => Distance(fresh[^1], answer));
            shift -= fresh.Count - 1;
            if (fresh.Count > 1 || later < own)
            {
                Condemn(taken[i].Job);
            }
            else if (own < later)
            {
                return;
            }
        }
    }

    private static double Distance(Extra[] a, Extra[] b)
    {
        static double Apart(double x, double y) =>
            x.Equals(y) ? 0 : double.MinNumber(1, Math.Abs(x - y) / (Math.Abs(x) + Math.Abs(y)));
        return a.Zip(b, (x, y) => Apart(x.Number, y.Number)).Sum();
    }

    private void Condemn(Job job)
    {
        if (!job.IsProbe)
        {
            _wrong.Enqueue(job.Id);
            OnWrongResult?.Invoke();
        }
    }
}
