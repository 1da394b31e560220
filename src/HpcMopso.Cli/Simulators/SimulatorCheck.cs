using HpcMopso.Cli.Platform;
using HpcMopso.Cli.ProblemFiles;
using HpcMopso.Cli.Text;

namespace HpcMopso.Cli.Simulators;

/// <summary>run --check: evaluates the middle of the space once, and shows the whole exchange.</summary>
internal static class SimulatorCheck
{
    public static int Run(ProblemFile file)
    {
        using var interrupts = new Interrupts();
        using StreamWriter console = Terminal.OpenOutput();
        console.AutoFlush = true;
        string work = Directory.CreateTempSubdirectory("hpcmopso-check-").FullName;
        var strays = new StrayAnswers();
        var simulator = ISimulator.Create(file.Solver, work, 0, strays, line =>
            console.WriteLine(Terminal.Printable(line))
        );
        Evaluation answer;
        try
        {
            double[] x = PointToCheck(file, work, interrupts.Token);
            IEnumerable<string> values = file.Problem.Variables.Zip(x, (v, value) =>
                $"{v.Name} = {Numbers.Format(v, value)}"
            );
            console.WriteLine($"point:    {Quote.List(values)}");
            answer = file.Quantities.Judge(0, x, simulator.Evaluate(new Job(0, x), interrupts.Token));
            simulator.Close(TimeSpan.FromSeconds(2), interrupts.Token);
            if (strays.HaveShown)
            {
                throw new SimulatorException(
                    "the program wrote more than one answer; anything else belongs on stderr",
                    Fault.Breach
                );
            }
        }
        catch (SimulatorException fault)
        {
            Terminal.Say($"The check failed: {fault.Message}\nThe program's files and messages are in {work}");
            return ExitCode.Failed;
        }

        Directory.Delete(work, recursive: true);
        bool failed = file.Problem.FailureOf(answer.F, answer.G) != null;
        foreach ((int result, double value) in answer.F.Concat(answer.G).Index())
        {
            string name = file.Quantities.Results[result];
            console.WriteLine($"{name} = {Numbers.Format(value)} ({Role(file.Problem, result, value, failed)})");
        }

        foreach (Extra extra in answer.Extras)
        {
            console.WriteLine($"{extra.Name} = {extra.Text ?? Numbers.Format(extra.Number)} (only recorded)");
        }

        return failed ? ExitCode.Failed : ExitCode.Done;
    }

    /// <summary>
    /// The middle; or a run's first point, if the linear constraints or the precheck rule the middle out.
    /// </summary>
    private static double[] PointToCheck(ProblemFile file, string work, CancellationToken cancellation)
    {
        using PrecheckProgram? precheck = PrecheckProgram.Open(file, work, cancellation);
        double[] x = [.. file.Problem.Variables.Select(Middle)];
        foreach (
            var places in file
                .Problem.Variables.Index()
                .Where(v => v.Item.PermutationName != null)
                .GroupBy(v => v.Item.PermutationName)
        )
        {
            Enumerable.Range(0, places.Count()).Select(item => (double)item).ToArray().CopyTo(x, places.First().Index);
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

    private static double Middle(Variable v)
    {
        if (v.Step is { } step)
        {
            return v.Lower + (step * Math.Floor((v.Upper - v.Lower) / step / 2));
        }

        double mean = v.IsLog ? Math.Sqrt(v.Lower) * Math.Sqrt(v.Upper) : v.Lower + ((v.Upper - v.Lower) / 2);
        double middle = Math.Clamp(mean, v.Lower, v.Upper);
        return v.IsDiscrete ? Math.Floor(middle) : middle;
    }
}
