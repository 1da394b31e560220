using HpcMopso.Problems;
using HpcMopso.Problems.Groups;
using HpcMopso.Solvers.Queues;
using HpcMopso.Solvers.Simulators;
using HpcMopso.Solvers.Tasks;
using HpcMopso.Studies;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.Formulas;
using HpcMopso.Studies.ProblemFiles;
using HpcMopso.Studies.Tables;
using HpcMopso.Studies.Text;

namespace HpcMopso.Solvers.Runs;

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
        string work = NewFolder(file.Solver);
        Evaluation answer;
        try
        {
            double[] x = design ?? Baselines.PointOf(file.Problem) ?? PointToCheck(file, work, cancellation);
            IEnumerable<string> values =
                from cell in file.Problem.Variables.Zip(x)
                where !double.IsNaN(cell.Second)
                select $"{cell.First.Name} = {Numbers.Format(cell.First, cell.Second)}";
            show($"point:    {Quote.List(values)}");
            answer = file.Quantities.Judge(0, x, Outputs(file, new RunFiles(work, listener), x, show, cancellation));
            if (answer.Failure != null)
            {
                throw new SimulatorException(answer.Failure, Fault.Reported);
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
            string value = Curves.IsRecord(extra.Name)
                ? $"a curve of {Curves.Parse(extra.Text)?.Length} points"
                : extra.Text ?? Numbers.Format(extra.Number);
            show($"{extra.Name} = {value} (only recorded)");
        }

        return !failed;
    }

    /// <summary>A cluster's nodes do not see this machine's temporary folder.</summary>
    private static string NewFolder(Solver? solver) =>
        solver?.Queue == null
            ? Directory.CreateTempSubdirectory("hpcmopso-check-").FullName
            : Directory.CreateDirectory(Path.GetFullPath($"hpcmopso-check-{Guid.NewGuid():N}"[..23])).FullName;

    /// <summary>One case after another, so that their lines do not mix.</summary>
    private static Extra[] Outputs(
        ProblemFile file,
        RunFiles files,
        double[] x,
        Action<string> show,
        CancellationToken cancellation
    )
    {
        using JobQueue? queue = file.Solver is { Queue: { } settings } solver
            ? new JobQueue(JobQueue.SchedulerFor(settings), files, solver, new QueueNotes(files.Listener))
            {
                Trace = show,
            }
            : null;
        var setup = new SolverSetup(file.Solver, files.Folder, new StrayAnswers()) { Queue = queue, Trace = show };
        ISimulator simulator = setup.Simulator(worker: 0);
        Cases cases = file.Quantities.Cases;
        Extra[] OfCase(int index)
        {
            if (cases.Any)
            {
                show($"case:     {cases.Names[index]}");
            }

            try
            {
                return simulator.Evaluate(new Job(0, x) { Case = index }, cancellation);
            }
            catch (SimulatorException fault)
            {
                throw new SimulatorException(cases.Within(index, fault.Message), fault.Kind);
            }
        }

        Extra[][] byCase = [.. Enumerable.Range(0, cases.Count).Select(OfCase)];
        simulator.Close(TimeSpan.FromSeconds(2), cancellation);
        return setup.Strays.HaveShown
            ? throw new SimulatorException(
                "the program wrote more than one answer; anything else belongs on stderr",
                Fault.Protocol
            )
            : file.Quantities.Joined(byCase);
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

    private sealed class QueueNotes(IListener listener) : IQueueLog
    {
        public void Delayed(string line) => listener.Say(line);

        public void QueueOutage(string? cause) =>
            listener.Say(
                cause == null ? "The queue works again." : $"The queue does not work: {cause}. Waiting for it."
            );
    }
}
