using HpcMopso.Solvers.Platform;
using HpcMopso.Storage;
using HpcMopso.Studies.ProblemFiles;
using HpcMopso.Studies.Text;

namespace HpcMopso.Solvers.Simulators;

/// <summary>
/// The files, args and dakota protocols: one process for each evaluation, in a fresh folder named after its id.
/// </summary>
internal sealed class ProcessSimulator(Solver solver, string work, int worker, Action<string>? trace) : ISimulator
{
    private const int LinesShownWhole = 200;

    public Extra[] Evaluate(Job job, CancellationToken cancellation)
    {
        var folder = new WorkFolder(Path.Join(work, job.IsProbe ? $"probe-{worker}" : $"{job.Id}"));
        folder.Prepare(solver, fresh: true);
        RemoveStaleOutputs(folder);
        Array.ForEach(solver.Templates, template => Render(template, folder, job));
        string[] words =
            solver.Protocol == Protocol.Dakota
                ? WriteParameters(folder, job)
                : solver.Command.Words(solver.Inputs, job.Numbering, job.X);
        trace?.Invoke($"started:  {string.Join(' ', words.Select(ShellWord.Of))}");
        using var child = new Child(solver, folder, words);
        if (!child.Wait(solver.Timeout, cancellation))
        {
            throw SimulatorException.TimedOut(solver, folder.LastWords());
        }

        bool failed = solver.IsExactDakota
            ? child.Ending.Code == DakotaFiles.FailureCode || child.Ending.Cause != null
            : child.Ending.Code != 0;
        if (failed)
        {
            throw child.Failure();
        }

        return solver.Protocol == Protocol.Files ? FindOutputs(child, folder, cancellation) : ReadAnswer(child, folder);
    }

    /// <summary>A long deck is shown by the lines that were filled in.</summary>
    private static string Shown(Template template, WorkFolder folder)
    {
        IEnumerable<string> deck = File.ReadLines(folder[template.Name]);
        if (!deck.Skip(LinesShownWhole).Any())
        {
            return string.Join('\n', deck);
        }

        IEnumerable<string> filled =
            from line in deck.Zip(File.ReadLines(template.Source)).Index()
            where line.Item.First != line.Item.Second
            select $"line {line.Index + 1}: {line.Item.First}";
        return string.Join('\n', filled);
    }

    /// <summary>A copied folder may hold the results of a run by hand, which would pass for this one's.</summary>
    private void RemoveStaleOutputs(WorkFolder folder)
    {
        IEnumerable<string?> outputs = solver.Outputs.Select(output => output.Pattern?.File);
        foreach (string? name in solver.Protocol == Protocol.Dakota ? [DakotaFiles.Results] : outputs)
        {
            if (name != null && File.Exists(folder[name]))
            {
                File.Delete(folder[name]);
            }
        }
    }

    private void Render(Template template, WorkFolder folder, Job job)
    {
        try
        {
            template.Write(folder.Path, job.Numbering, job.X);
        }
        catch (ArgumentException error)
        {
            throw new SimulatorException($"in {template.Name}, {error.Message}", Fault.Reported);
        }

        trace?.Invoke($"wrote {template.Name}:\n{Shown(template, folder)}");
    }

    /// <summary>Returns the command that reads them.</summary>
    private string[] WriteParameters(WorkFolder folder, Job job)
    {
        string[] parameters = DakotaFiles.ParameterLines(solver, job.Id, job.X);
        TextFile.WriteLines(folder[DakotaFiles.Parameters], parameters);
        trace?.Invoke($"wrote {DakotaFiles.Parameters}:\n{string.Join('\n', parameters)}");
        return [.. solver.Command.Words(), DakotaFiles.Parameters, DakotaFiles.Results];
    }

    private Extra[] ReadAnswer(Child child, WorkFolder folder)
    {
        bool dakota = solver.Protocol == Protocol.Dakota;
        string answer = (dakota ? DakotaFiles.ReadResults(folder) : folder.LastLine(Launch.Output))
            ?? throw child.Failure(dakota ? $"wrote no {DakotaFiles.Results}" : "printed no answer");
        trace?.Invoke($"received: {answer}");
        return Answers.Parse(solver, answer, dakota ? DakotaFiles.Values(solver, answer) : Answers.Words(answer));
    }

    private Extra[] FindOutputs(Child child, WorkFolder folder, CancellationToken cancellation)
    {
        var values = new Dictionary<Output, Extra>();
        var lacks = new List<string>();
        foreach (IGrouping<string?, Output> outputs in solver.Outputs.GroupBy(output => output.Pattern!.File))
        {
            string path = folder[outputs.Key ?? Launch.Output];
            string place = outputs.Key ?? "stdout";

            // The entries of an array share one match.
            Output[][] sought =
            [
                .. outputs.GroupBy(output => output.Array?.Name ?? output.Name, (_, own) => own.ToArray()),
            ];
            Dictionary<Output, Found> found = File.Exists(path)
                ? LogSearch.Find(path, sought.Select(own => own[0]), cancellation)
                : [];
            foreach (Output[] entries in sought)
            {
                string name = entries[0].Array?.Name ?? entries[0].Name;
                Found? match = found.GetValueOrDefault(entries[0]);
                trace?.Invoke($"matched:  {name} in {place}: {match?.ToString() ?? "nothing"}");
                string absent = File.Exists(path) ? $"has no match in {place}" : $"has no file {place}";
                if ((match == null ? absent : Take(entries, match.Value, values)) is { } fault)
                {
                    lacks.Add($"the output '{name}' {fault}");
                }
            }
        }

        return lacks.Count == 0
            ? Array.ConvertAll(solver.Outputs, output => values[output])
            : throw new SimulatorException($"{Quote.List(lacks)}; {child.Failure().Message}", Fault.Protocol);
    }

    /// <summary>
    /// Reads a match into one output, or into the entries of an array. Returns what is wrong with it, or null.
    /// </summary>
    private static string? Take(Output[] entries, string match, Dictionary<Output, Extra> values)
    {
        string[] words = entries[0].Array == null ? [match] : Answers.Words(match.Replace(',', ' '));
        if (words.Length != entries.Length)
        {
            return $"is {Quote.Of(match)}, which has {words.Length} values and not {entries.Length}";
        }

        foreach ((Output output, string word) in entries.Zip(words))
        {
            if (Answers.Value(output, word) is not { } value)
            {
                return $"is {Quote.Of(word)}, not a number";
            }

            values[output] = value;
        }

        return null;
    }
}
