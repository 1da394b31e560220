using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using HpcMopso.Solvers.Platform;
using HpcMopso.Solvers.Tasks;
using HpcMopso.Studies.ProblemFiles;
using HpcMopso.Studies.Text;

namespace HpcMopso.Solvers.Simulators;

/// <summary>Runs the programs anew for each task, in a fresh folder named after its evaluation and case.</summary>
internal sealed class ProcessSimulator(Solver solver, SolverSetup setup, int worker) : ISimulator
{
    private readonly ITaskRunner _runner = setup.Queue
        ?? new LocalRunner(keepsReports: solver.Cases.Any, solver.Listener, setup.Trace);

    public double? RunningSeconds { get; private set; }

    public Extra[] Evaluate(Job job, CancellationToken cancellation)
    {
        RunningSeconds = null;
        WorkFolder folder = FolderOf(job);
        string stamp = StampOf(job);
        var numbering = new Numbering(job.Id, job.Seed, job.Case, worker);
        TaskOrder Prepare() => new TaskPreparation(solver, folder, numbering, job.X, setup.Trace).Order(stamp);
        try
        {
            TaskReport report = _runner.TakeUp(folder, stamp, cancellation) ?? _runner.Run(Prepare, cancellation);
            RunningSeconds = report.Seconds;
            return report.Failure == null ? Read(folder, report, cancellation) : throw report.Failure;
        }
        catch (SimulatorException)
        {
            TaskReport.Discard(folder);
            throw;
        }
    }

    public void Forget(Job job) => TaskReport.Discard(FolderOf(job));

    private WorkFolder FolderOf(Job job)
    {
        string own = solver.Cases.Any ? solver.Cases.Names[job.Case] : "";
        return new WorkFolder(
            job.IsProbe ? Path.Join(setup.Work, $"probe-{worker}") : Path.Join(setup.Work, $"{job.Id}", own)
        );
    }

    /// <summary>A probe's is like no other, since it is to show whether the solver works now.</summary>
    private string StampOf(Job job)
    {
        var hash = new XxHash128();
        hash.Append(Encoding.UTF8.GetBytes($"{setup.Edition} {job.Id} {job.Seed} {job.Case}"));
        hash.Append(MemoryMarshal.AsBytes(job.X.AsSpan()));
        return job.IsProbe ? $"{Guid.NewGuid():N}" : Convert.ToHexStringLower(hash.GetCurrentHash());
    }

    private Extra[] Read(WorkFolder folder, TaskReport report, CancellationToken cancellation)
    {
        SimulatorException Ended(string lack) =>
            SimulatorException.Ended(solver.Steps[^1].Title, new Ending(report.ExitCode), folder, lack);
        if (solver.Protocol == Protocol.Files)
        {
            var reader = new OutputReader(solver, folder, setup, cancellation);
            return reader.Read()
                ?? throw new SimulatorException($"{Quote.List(reader.Lacks)}; {Ended("").Message}", Fault.Protocol);
        }

        bool dakota = solver.Protocol == Protocol.Dakota;
        string answer = (dakota ? DakotaFiles.ReadResults(folder) : folder.LastLine(Launch.Output))
            ?? throw Ended(dakota ? $"wrote no {DakotaFiles.Results}" : "printed no answer");
        setup.Trace?.Invoke($"received: {answer}");
        if (solver.Protocol == Protocol.Lines)
        {
            RequireOneLine(folder);
        }

        return Answers.Parse(solver, answer, dakota ? DakotaFiles.Values(solver, answer) : Answers.Words(answer));
    }

    private void RequireOneLine(WorkFolder folder)
    {
        int answers = File.ReadLines(folder[Launch.Output]).Count(line => Answers.TryParse(solver, line) != null);
        if (answers > 1)
        {
            throw Answers.TooMany(answers);
        }
    }
}
