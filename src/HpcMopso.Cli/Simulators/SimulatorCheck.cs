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
        double[] values;
        try
        {
            values = simulator.Evaluate(0, [.. file.Problem.Variables.Select(Middle)], interrupts.Token);
        }
        catch (SimulatorException fault)
        {
            Terminal.Say($"The check failed: {fault.Message}\nThe program's files and messages are in {work}");
            return ExitCode.Failed;
        }

        simulator.Finish();
        simulator.Close(TimeSpan.FromSeconds(2));
        Directory.Delete(work, recursive: true);
        foreach ((int output, double value) in values.Index())
        {
            string name = file.Problem.Names[file.Problem.Variables.Count + output];
            console.WriteLine($"{name} = {Numbers.Format(value)} ({Role(file.Problem, output, value)})");
        }

        return values.Any(double.IsNaN) ? ExitCode.Failed : ExitCode.Done;
    }

    private static string Role(Problem problem, int output, double value)
    {
        if (double.IsNaN(value))
        {
            return "this makes the evaluation a failure";
        }

        if (output < problem.Objectives.Count)
        {
            return problem.Objectives[output].Maximize ? "maximize" : "minimize";
        }

        Constraint constraint = problem.Constraints[output - problem.Objectives.Count];
        if (double.IsInfinity(constraint.Lower) && double.IsInfinity(constraint.Upper))
        {
            return "only recorded";
        }

        return constraint.Violation(value) == 0 ? "holds" : "violated";
    }

    private static double Middle(Variable v)
    {
        double mean =
            v.Kind == VariableKind.Log ? Math.Sqrt(v.Lower) * Math.Sqrt(v.Upper) : v.Lower + ((v.Upper - v.Lower) / 2);
        double middle = Math.Clamp(mean, v.Lower, v.Upper);
        return v.IsDiscrete ? Math.Floor(middle) : middle;
    }
}
