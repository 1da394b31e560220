using HpcMopso.Cli.Text;
using HpcMopso.Storage;

namespace HpcMopso.Cli.Simulators;

/// <summary>
/// The args and dakota protocols: one process for each evaluation, in a fresh folder named after its id.
/// </summary>
internal sealed class ProcessSimulator(ProblemFile file, string work, Action<string>? trace) : ISimulator
{
    private readonly bool _dakota = file.Protocol == Protocol.Dakota;

    public Answer Evaluate(long id, double[] x, CancellationToken cancellation)
    {
        string folder = Path.Join(work, $"{id}");
        Child.Prepare(file, folder, fresh: true);
        string[] words = _dakota ? WriteParameters(folder, id, x) : file.Command.Words(ValuesByName(id, x));
        trace?.Invoke($"started:  {string.Join(' ', words.Select(ShellWord.Of))}");
        using var child = new Child(file, folder, words, piped: false);
        if (!child.Wait(file.Timeout, cancellation))
        {
            throw SimulatorException.TimedOut(file);
        }

        string answer = ReadAnswer(child);
        trace?.Invoke($"received: {answer}");
        return Answers.Parse(file, answer, _dakota ? DakotaFiles.Values(file, answer) : Answers.Words(answer));
    }

    /// <summary>Returns the command that reads them.</summary>
    private string[] WriteParameters(string folder, long id, double[] x)
    {
        string[] parameters = DakotaFiles.ParameterLines(file.Problem, id, x);
        TextFile.WriteLines(Path.Join(folder, DakotaFiles.Parameters), parameters);
        trace?.Invoke($"wrote {DakotaFiles.Parameters}:\n{string.Join('\n', parameters)}");
        return [.. file.Command.Words(), DakotaFiles.Parameters, DakotaFiles.Results];
    }

    private string ReadAnswer(Child child)
    {
        if (child.ExitCode != 0)
        {
            throw new SimulatorException($"the program {child.Ending}", breaksProtocol: false);
        }

        string? answer = _dakota ? DakotaFiles.ReadResults(child.Folder) : child.LastLine(ChildLauncher.Output);
        string lack = _dakota ? $"wrote no {DakotaFiles.Results}" : "printed no answer";
        return answer ?? throw new SimulatorException($"the program {child.Ending} and {lack}", breaksProtocol: false);
    }

    private Dictionary<string, string> ValuesByName(long id, double[] x)
    {
        var values = file
            .Problem.Variables.Zip(x)
            .ToDictionary(pair => pair.First.Name, pair => Numbers.Format(pair.First, pair.Second));
        foreach (
            var places in file.Problem.Variables.Where(v => v.PermutationName != null).GroupBy(v => v.PermutationName!)
        )
        {
            values[places.Key] = string.Join(' ', places.Select(place => values[place.Name]));
        }

        values["id"] = $"{id}";
        return values;
    }
}
