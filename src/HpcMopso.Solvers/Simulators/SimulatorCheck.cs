using HpcMopso.Problems;
using HpcMopso.Problems.Groups;
using HpcMopso.Studies;
using HpcMopso.Studies.ProblemFiles;
using HpcMopso.Studies.Tables;
using HpcMopso.Studies.Text;

namespace HpcMopso.Solvers.Simulators;

/// <summary>
/// run --check: evaluates one point, by default the baseline or the middle of the space, and shows the whole exchange.
/// </summary>
internal static class SimulatorCheck
{
    /// <summary>Returns whether the evaluation worked.</summary>
    /// <param name="file">The problem.</param>
    /// <param name="design">The point, or null for the usual one.</param>
    /// <param name="show">Takes each line of the exchange and of the result.</param>
    /// <param name="listener">Hears why the check failed.</param>
    /// <param name="cancellation">Ends it.</param>
    public static bool Run(
        ProblemFile file,
        double[]? design,
        Action<string> show,
        IListener listener,
        CancellationToken cancellation
    )
    {
        string work = Directory.CreateTempSubdirectory("hpcmopso-check-").FullName;
        var strays = new StrayAnswers();
        var simulator = ISimulator.Create(file.Solver, work, 0, strays, show);
        Evaluation answer;
        try
        {
            double[] x = design ?? Baselines.PointOf(file.Problem) ?? PointToCheck(file, work, cancellation);
            IEnumerable<string> values =
                from cell in file.Problem.Variables.Zip(x)
                where !double.IsNaN(cell.Second)
                select $"{cell.First.Name} = {Numbers.Format(cell.First, cell.Second)}";
            show($"point:    {Quote.List(values)}");
            answer = file.Quantities.Judge(0, x, simulator.Evaluate(new Job(0, x), cancellation));
            simulator.Close(TimeSpan.FromSeconds(2), cancellation);
            if (answer.Failure != null)
            {
                throw new SimulatorException(answer.Failure, Fault.Reported);
            }

            if (strays.HaveShown)
            {
                throw new SimulatorException(
                    "the program wrote more than one answer; anything else belongs on stderr",
                    Fault.Protocol
                );
            }
        }
        catch (SimulatorException fault)
        {
            listener.Say($"The check failed: {fault.Message}\nThe program's files and messages are in {work}");
            return false;
        }

        Directory.Delete(work, recursive: true);
        bool failed = file.Problem.FailureOf(answer.F, answer.G) != null;
        foreach ((int result, double value) in answer.F.Concat(answer.G).Index())
        {
            string name = file.Quantities.Results[result];
            show($"{name} = {Numbers.Format(value)} ({Role(file.Problem, result, value, failed)})");
        }

        foreach (Extra extra in answer.Extras)
        {
            show($"{extra.Name} = {extra.Text ?? Numbers.Format(extra.Number)} (only recorded)");
        }

        return !failed;
    }

    /// <summary>
    /// The middle; or a run's first point, if the linear constraints or the precheck rule the middle out.
    /// </summary>
    private static double[] PointToCheck(ProblemFile file, string work, CancellationToken cancellation)
    {
        using PrecheckProgram? precheck = PrecheckProgram.Open(file, work, cancellation);
        double[] x = new double[file.Problem.Variables.Count];
        foreach ((VariableGroup group, int column) in file.Problem.Groups)
        {
            group.WriteMiddle(x.AsSpan(column, group.Width));
        }

        using var optimizer = new Optimizer(
            file.Problem,
            new Settings { Seed = 1 },
            [new StartPoint(x) { IsOptional = true }]
        );
        return optimizer.Ask(new long[1], x) == 1
            ? x
            : throw new NoFeasiblePointException(optimizer.GetResult().Message);
    }

    private static string Role(Problem problem, int output, double value, bool failed)
    {
        Constraint? constraint = problem.Constraints.ElementAtOrDefault(output - problem.Objectives.Count);
        if (constraint is { HasLimit: false })
        {
            return "only recorded";
        }

        if (double.IsNaN(value))
        {
            return failed ? "this makes the evaluation a failure" : "not needed, since a constraint is violated";
        }

        if (constraint == null)
        {
            return problem.Objectives[output].Maximize ? "maximize" : "minimize";
        }

        return constraint.Violation(value) == 0 ? "holds" : "violated";
    }
}
