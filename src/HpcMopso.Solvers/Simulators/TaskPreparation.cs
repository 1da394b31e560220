using HpcMopso.Solvers.Platform;
using HpcMopso.Solvers.Tasks;
using HpcMopso.Studies.ProblemFiles;
using HpcMopso.Studies.Text;

namespace HpcMopso.Solvers.Simulators;

/// <summary>Fills a work folder for one case of one design, and says what is to run there.</summary>
internal sealed class TaskPreparation(
    Solver solver,
    WorkFolder folder,
    Numbering task,
    double[] x,
    Action<string>? trace
)
{
    private const int LinesShownWhole = 200;

    /// <summary>Under the lines protocol, a job's one request.</summary>
    private const string Request = "hpcmopso.stdin";

    /// <summary>What a program gets on top of this process's variables.</summary>
    public static Dictionary<string, string> EnvironmentOf(Solver solver, Numbering task)
    {
        var environment = new Dictionary<string, string>
        {
            ["HPCMOPSO_PROBLEM_DIR"] = solver.Folder,
            ["HPCMOPSO_WORKER"] = $"{task.Worker}",
        };
        if (solver.Cases.Any)
        {
            environment["HPCMOPSO_CASE"] = solver.Cases.Names[task.Case];
        }

        return environment;
    }

    public TaskOrder Order(string stamp)
    {
        folder.Prepare(solver, fresh: true);
        string[] results = Results();

        // A copied folder may hold the results of a run by hand, which would pass for this one's.
        Array.ForEach([.. results, TaskReport.FileName, TaskOrder.WithdrawnName, Heartbeat.FileName], folder.Remove);
        Array.ForEach(solver.Templates, Render);
        Dictionary<string, string> environment = EnvironmentOf(solver, task);
        if (solver.Protocol == Protocol.Dakota)
        {
            DakotaFiles.SetEnvironment(solver, folder, environment);
            Write(DakotaFiles.Parameters, DakotaFiles.ParameterLines(solver, task.Id, x));
        }
        else if (solver.Protocol == Protocol.Lines)
        {
            Write(Request, [string.Join(' ', solver.Inputs.Words(x))]);
        }

        return new TaskOrder(folder, stamp, Array.ConvertAll(solver.Steps, Filled))
        {
            Home = solver.Folder,
            Grace = solver.Grace,
            Results = results,
            Environment = environment,
        };
    }

    private string[] Results() =>
        solver.Protocol == Protocol.Dakota
            ? [DakotaFiles.Results]
            : [.. solver.Outputs.Select(output => output.Source?.File ?? Launch.Output).Distinct()];

    private TaskStep Filled(SolverStep step)
    {
        var placeholders = new Placeholders(solver.Quantities);
        string[] written = step.Command.Words;
        string[] words = solver.Protocol switch
        {
            Protocol.Dakota => [.. placeholders.Filled(written, task), DakotaFiles.Parameters, DakotaFiles.Results],
            Protocol.Lines => placeholders.Filled(written, task),
            _ => placeholders.Filled(written, task, x),
        };
        int[]? okCodes = step.OkExitCodes ?? (solver.IsExactDakota ? null : [0]);
        return new TaskStep(
            step.Title,
            words,
            step.Timeout,
            okCodes,
            solver.Protocol == Protocol.Lines ? Request : step.Input
        )
        {
            LocalFiles = [.. step.Command.LocalFiles],
        };
    }

    private void Write(string name, string[] lines)
    {
        TextFile.WriteLines(folder[name], lines);
        trace?.Invoke($"wrote {name}:\n{string.Join('\n', lines)}");
    }

    private void Render(Template template)
    {
        try
        {
            template.Write(folder.Path, task, x);
        }
        catch (ArgumentException error)
        {
            throw new SimulatorException($"in {template.Name}, {error.Message}", Fault.Reported);
        }

        trace?.Invoke($"wrote {template.Name}:\n{Shown(template)}");
    }

    /// <summary>A long deck is shown by the lines that were filled in.</summary>
    private string Shown(Template template)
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
}
