namespace HpcMopso.Cli;

/// <summary>run --check: evaluates the middle of the space once, and shows the whole exchange.</summary>
internal static class SimulatorCheck
{
    public static int Run(ProblemFile file)
    {
        using var interrupts = new Interrupts();
        using StreamWriter output = Terminal.OpenOutput();
        output.AutoFlush = true;
        string work = Directory.CreateTempSubdirectory("hpcmopso-check-").FullName;
        var simulator = ISimulator.Create(file, work, 0, output.WriteLine);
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
        IReadOnlyList<Objective> objectives = file.Problem.Objectives;
        foreach ((int i, double value) in values.Index())
        {
            Constraint? constraint = i < objectives.Count ? null : file.Problem.Constraints[i - objectives.Count];
            string role = double.IsNaN(value) ? "this makes the evaluation a failure"
                : constraint == null ? (objectives[i].Maximize ? "maximize" : "minimize")
                : double.IsInfinity(constraint.Lower) && double.IsInfinity(constraint.Upper) ? "only recorded"
                : constraint.Violation(value) == 0 ? "holds" : "violated";
            output.WriteLine($"{constraint?.Name ?? objectives[i].Name} = {Numbers.Format(value)} ({role})");
        }

        return values.Any(double.IsNaN) ? ExitCode.Failed : ExitCode.Done;
    }

    private static double Middle(Variable v)
    {
        double middle = Math.Clamp(v.Kind == VariableKind.Log ? Math.Sqrt(v.Lower) * Math.Sqrt(v.Upper) : v.Lower + ((v.Upper - v.Lower) / 2), v.Lower, v.Upper);
        return v.IsDiscrete ? Math.Floor(middle) : middle;
    }
}
