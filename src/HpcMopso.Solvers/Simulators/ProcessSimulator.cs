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
            solver.Protocol == Protocol.Dakota ? WriteParameters(folder, job) : solver.Command.Words(ValuesByName(job));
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
            template.Write(folder.Path, job.Id, job.X);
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
            Dictionary<Output, Found> found = File.Exists(path) ? LogSearch.Find(path, outputs, cancellation) : [];
            foreach (Output output in outputs)
            {
                Found? match = found.GetValueOrDefault(output);
                trace?.Invoke($"matched:  {output.Name} in {place}: {match?.ToString() ?? "nothing"}");
                if (match != null && Answers.Value(output, match.Value) is { } value)
                {
                    values[output] = value;
                    continue;
                }

                string absent = File.Exists(path) ? $"has no match in {place}" : $"has no file {place}";
                string fault = match == null ? absent : $"is {Quote.Of(match.Value)}, not a number";
                lacks.Add($"the output '{output.Name}' {fault}");
            }
        }

        return lacks.Count == 0
            ? Array.ConvertAll(solver.Outputs, output => values[output])
            : throw new SimulatorException($"{Quote.List(lacks)}; {child.Failure().Message}", Fault.Protocol);
    }

    private Dictionary<string, string> ValuesByName(Job job)
    {
        var values = solver
            .Variables.Zip(job.X)
            .ToDictionary(pair => pair.First.Name, pair => Numbers.Format(pair.First, pair.Second));
        foreach (var places in solver.Variables.GroupBy(variable => variable.Group.Name))
        {
            values[places.Key] = string.Join(' ', places.Select(place => values[place.Name]));
        }

        values["id"] = $"{job.Id}";
        return values;
    }
}
