using System.Diagnostics;
using HpcMopso.Solvers.Simulators;
using HpcMopso.Solvers.Tasks;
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

/// <summary>For one worker: runs a design's cases, and applies the problem's formulas.</summary>
internal sealed class Evaluator(ProblemFile file, CaseRunner cases, int worker)
{
    private bool _isBooked;

    /// <summary>Is recorded with each result, if the solver's inputs are not the run's first.</summary>
    public Extra? Mark { get; init; }

    /// <summary>Takes a job only once there is room for it, so that the search knows all that it can by then.</summary>
    public Job? WhenThereIsRoom(Func<Job?> take)
    {
        cases.Book(waitsForRoom: true);
        try
        {
            Job? job = take();
            _isBooked = job != null;
            return job;
        }
        finally
        {
            if (!_isBooked)
            {
                cases.Unbook();
            }
        }
    }

    public Outcome Evaluate(Job job)
    {
        if (!_isBooked)
        {
            cases.Book(waitsForRoom: false);
        }

        _isBooked = false;
        CaseResult[] results = cases.Run(job, worker);
        Outcome outcome = Array.Find(results, own => own.Failure != null)?.Failure is { } fault
            ? Failed(job, fault)
            : Judge(job, file.Quantities.Joined(Array.ConvertAll(results, own => own.Outputs)));
        Evaluation result = outcome.Result with { Seconds = results.Sum(own => own.Seconds) };
        return outcome with { Result = Mark == null ? result : result with { Extras = [.. result.Extras, Mark] } };
    }

    private static double[] NaNs(int count) => [.. Enumerable.Repeat(double.NaN, count)];

    private Outcome Failed(Job job, SimulatorException fault)
    {
        double[] f = NaNs(file.Problem.Objectives.Count);
        double[] g = NaNs(file.Problem.Constraints.Count);
        return new Outcome(job, new Evaluation(job.Id, job.X, f, g, double.NaN, fault.Message), fault.Kind);
    }

    /// <summary>A NaN that a formula made of the solver's sound outputs is no fault of the solver's.</summary>
    private Outcome Judge(Job job, Extra[] outputs)
    {
        Evaluation result = file.Quantities.Judge(job.Id, job.X, outputs);
        if ((result.Failure ?? file.Problem.FailureOf(result.F, result.G)) is not { } failure)
        {
            return new Outcome(job, result, Fault: null);
        }

        cases.Forget(job);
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
