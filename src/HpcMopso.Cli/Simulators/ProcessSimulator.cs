namespace HpcMopso.Cli;

/// <summary>The args and dakota protocols: one process for each evaluation, in a fresh folder named after its id.</summary>
internal sealed class ProcessSimulator(ProblemFile file, string work, Action<string>? trace) : ISimulator
{
    public double[] Evaluate(long id, double[] x, CancellationToken cancellation)
    {
        string folder = Path.Join(work, $"{id}");
        Child.Prepare(file, folder, fresh: true);
        string[] words = file.Protocol == Protocol.Args ? file.Command.Words(ValuesByName(id, x)) : [.. file.Command.Words(), DakotaFiles.Parameters, DakotaFiles.Results];
        if (file.Protocol == Protocol.Dakota)
        {
            string[] parameters = DakotaFiles.ParameterLines(file.Problem, id, x);
            AtomicFile.WriteLines(Path.Join(folder, DakotaFiles.Parameters), parameters);
            trace?.Invoke($"wrote {DakotaFiles.Parameters}:\n{string.Join('\n', parameters)}");
        }

        trace?.Invoke($"started:  {string.Join(' ', words.Select(Quote.ForShell))}");
        using var child = new Child(file, folder, words, piped: false);
        if (!child.Wait(file.Timeout, cancellation))
        {
            throw SimulatorException.TimedOut(file);
        }

        string answer = child.ExitCode != 0 ? throw new SimulatorException($"the program {child.Ending}", breaksProtocol: false)
            : (file.Protocol == Protocol.Args ? child.LastLine(ChildLauncher.Output) : DakotaFiles.ReadResults(folder))
            ?? throw new SimulatorException($"the program {child.Ending} and {(file.Protocol == Protocol.Args ? "printed no answer" : $"wrote no {DakotaFiles.Results}")}", breaksProtocol: false);
        trace?.Invoke($"received: {answer}");
        return Answers.Parse(file.Problem, answer, file.Protocol == Protocol.Args ? Answers.Words(answer) : DakotaFiles.Values(file.Problem, answer));
    }

    private Dictionary<string, string> ValuesByName(long id, double[] x) =>
        new(file.Problem.Variables.Select((variable, k) => KeyValuePair.Create(variable.Name, Numbers.Format(variable, x[k])))) { ["id"] = $"{id}" };
}
