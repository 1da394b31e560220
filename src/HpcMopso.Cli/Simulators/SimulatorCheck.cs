using HpcMopso.Cli.Platform;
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
        var simulator = ISimulator.Create(file, work, 0, console.WriteLine);
        Answer answer;
        try
        {
            answer = simulator.Evaluate(0, PointToCheck(file, work, interrupts.Token), interrupts.Token);
        }
        catch (SimulatorException fault)
        {
            Terminal.Say($"The check failed: {fault.Message}\nThe program's files and messages are in {work}");
            return ExitCode.Failed;
        }

        simulator.Finish();
        simulator.Close(TimeSpan.FromSeconds(2));
        Directory.Delete(work, recursive: true);
        int m = file.Problem.Objectives.Count;
        bool failed = file.Problem.FailureOf(answer.Values.AsSpan(0, m), answer.Values.AsSpan(m)) != null;
        foreach ((int output, double value) in answer.Values.Index())
        {
            string name = file.Problem.Names[file.Problem.Variables.Count + output];
            console.WriteLine($"{name} = {Numbers.Format(value)} ({Role(file.Problem, output, value, failed)})");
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
        using PrecheckProgram? precheck = file.Precheck?.Open(work, cancellation);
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
