using System.Diagnostics;
using HpcMopso.Solvers.Simulators;
using HpcMopso.Studies.ProblemFiles;

namespace HpcMopso.Solvers.Workers;

/// <summary>What came of a job.</summary>
/// <param name="Job">The job.</param>
/// <param name="Result">Its result, which may be a failure.</param>
/// <param name="Fault">Null if the solver did its part.</param>
internal sealed record Outcome(Job Job, Evaluation Result, Fault? Fault)
{
    private readonly long _ended = Stopwatch.GetTimestamp();

    public TimeSpan Age => Stopwatch.GetElapsedTime(_ended);
}

/// <summary>Runs a simulator, with retries, and applies the problem's formulas.</summary>
internal sealed class Evaluator(ProblemFile file, ISimulator simulator, IWorkLog log, CancellationToken cancellation)
{
    public Outcome Evaluate(Job job)
    {
        long began = Stopwatch.GetTimestamp();
        Outcome outcome = Attempt(job);
        return outcome with { Result = outcome.Result with { Seconds = Stopwatch.GetElapsedTime(began).TotalSeconds } };
    }

    private static double[] NaNs(int count) => [.. Enumerable.Repeat(double.NaN, count)];

    private Outcome Attempt(Job job)
    {
        for (int retriesLeft = file.Solver?.Retries ?? 0; ; retriesLeft--)
        {
            try
            {
                return Judge(job, simulator.Evaluate(job, cancellation));
            }
            catch (SimulatorException fault)
            {
                cancellation.ThrowIfCancellationRequested();
                bool isLast = retriesLeft == 0 || fault.Kind == Fault.Reported;
                if (!job.IsProbe)
                {
                    log.Faulted($"evaluation {job.Id} failed{(isLast ? "" : " and is retried")}: {fault.Message}");
                }

                if (isLast)
                {
                    double[] f = NaNs(file.Problem.Objectives.Count);
                    double[] g = NaNs(file.Problem.Constraints.Count);
                    return new Outcome(job, new Evaluation(job.Id, job.X, f, g, double.NaN, fault.Message), fault.Kind);
                }
            }
        }
    }

    /// <summary>A NaN that a formula made of the solver's sound outputs is no fault of the solver's.</summary>
    private Outcome Judge(Job job, Extra[] outputs)
    {
        Evaluation result = file.Quantities.Judge(job.Id, job.X, outputs);
        if ((result.Failure ?? file.Problem.FailureOf(result.F, result.G)) is not { } failure)
        {
            return new Outcome(job, result, Fault: null);
        }

        bool solverGaveNaN = outputs.Any(output => output.Text == null && double.IsNaN(output.Number));
        return new Outcome(
            job,
            result with
            {
                F = NaNs(result.F.Length),
                Failure = failure,
            },
            solverGaveNaN ? Fault.Reported : null
        );
    }
}
