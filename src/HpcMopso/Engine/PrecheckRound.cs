using HpcMopso.Archives;
using HpcMopso.Simd;

namespace HpcMopso.Engine;

/// <summary>Takes the generation that <see cref="Screening"/> holds through the precheck.</summary>
internal static class PrecheckRound
{
    /// <summary>The points that await the precheck. Start points have passed it already.</summary>
    public static double[] UncheckedPoints(RunState run, out int count)
    {
        Generation generation = run.Screening.Waiting!;
        int width = run.Ledger.Decoder.Width;
        int first = (int)Math.Clamp(run.Starts.EndId - generation.FirstId, 0, generation.Count);
        count = generation.Count - first;
        double[] x = new double[count * width];
        for (int i = 0; i < count; i++)
        {
            run.Space.Decode(generation.Proposal[first + i], x.AsSpan(i * width, width));
        }

        return x;
    }

    /// <summary>Takes the precheck's verdicts on <see cref="UncheckedPoints"/>.</summary>
    public static void Screen(RunState run, ReadOnlySpan<double> violations)
    {
        Generation generation = run.Screening.Waiting!;
        int first = generation.Count - violations.Length;
        double[] noObjectives = Values.NaNs(run.Problem.Objectives.Count);
        double[] noConstraints = Values.NaNs(run.Problem.Constraints.Count);
        List<int> passed = [.. Enumerable.Range(0, first)];
        for (int row = first; row < generation.Count; row++)
        {
            double violation = violations[row - first];
            if (Screening.Passes(violation))
            {
                passed.Add(row);
            }
            else
            {
                var score = new Score(noObjectives, Score.OfRejection(violation));
                var rejection = new Observation(Observation.NoId, generation.Proposal[row], score, noConstraints);
                Reject(run, generation, row, rejection);
            }
        }

        run.Planner.Withdraw(generation.Count - passed.Count);
        generation.Keep(passed);
        run.Screening.Waiting = null;
        run.Pending.Add(generation);
        int wanted = run.Settings.Asynchronous ? 1 : run.SwarmSize;
        run.Screening.Count(passed.Count, run.Planner.Exhausted ? 0 : wanted);
    }

    /// <summary>Forgets a round that was broken off.</summary>
    public static void Abandon(RunState run)
    {
        if (run.Screening.Waiting is { } waiting)
        {
            run.Planner.Withdraw(waiting.Count);
            run.Pending.Retire(waiting);
        }

        run.Screening.Waiting = null;
        run.Screening.EndRound();
    }

    /// <summary>The search learns of it at once.</summary>
    private static void Reject(RunState run, Generation generation, int row, in Observation rejection)
    {
        run.Ledger.Best.Offer(rejection);
        run.Screening.Rejected++;
        run.Active?.Search.Learn(generation.Proposal, row, rejection, Admission.Refused);
    }
}
