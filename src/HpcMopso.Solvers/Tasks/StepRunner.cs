using System.Diagnostics;
using HpcMopso.Solvers.Platform;
using HpcMopso.Storage;
using HpcMopso.Studies;
using HpcMopso.Studies.ProblemFiles;
using HpcMopso.Studies.Text;

namespace HpcMopso.Solvers.Tasks;

/// <summary>Runs a task's steps on this machine, up to the first that fails.</summary>
internal sealed class StepRunner(TaskOrder order, IListener listener, Action<string>? trace)
{
    /// <summary>The one exit code that Dakota takes for a failure.</summary>
    private const int DakotaFailure = 255;
    private readonly WorkFolder _folder = order.Folder;

    /// <summary>What a step's log is called once the next step has begun. Steps count from 0.</summary>
    public static string LogOf(int step, string log) => log.Replace(".", $".{step + 1}.", StringComparison.Ordinal);

    public static string Shown(string title, string[] words)
    {
        string line = string.Join(' ', words.Select(ShellWord.Of));
        return title == SolverStep.SoleTitle ? line : $"{title}: {line}";
    }

    public TaskReport Run(CancellationToken cancellation)
    {
        var clock = Stopwatch.StartNew();
        int code = 0;
        try
        {
            for (int step = 0; step < order.Steps.Length; step++)
            {
                code = RunStep(step, cancellation);
            }
        }
        catch (SimulatorException failure)
        {
            return new TaskReport(order.Stamp, clock.Elapsed.TotalSeconds, code, failure);
        }

        return new TaskReport(order.Stamp, clock.Elapsed.TotalSeconds, code, Failure: null)
        {
            Sizes = order.Results.ToDictionary(name => name, _folder.SizeOf),
        };
    }

    private int RunStep(int index, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        TaskStep step = order.Steps[index];
        if (index > 0)
        {
            KeepLogsOf(index - 1);
        }

        if (step.Input != null && !File.Exists(_folder[step.Input]))
        {
            throw new SimulatorException($"{step.Title} has no file {Quote.Of(step.Input)} to read", Fault.Protocol);
        }

        string[] words = index == 0 ? step.Words : WordsAfterOthers(step);
        trace?.Invoke($"started:  {Shown(step.Title, words)}");
        Dictionary<string, DateTime> handedOn = step
            .LocalFiles.Intersect(order.Steps.Skip(index + 1).SelectMany(later => later.LocalFiles))
            .ToDictionary(name => name, WrittenAt);
        int code = Finish(step, words, cancellation);
        return
            handedOn.Keys.FirstOrDefault(name => WrittenAt(name) != handedOn[name] && !File.Exists(_folder[name]))
                is { } shared
            ? throw new SimulatorException(
                $"{step.Title} changed {Quote.Of(shared)} beside the problem file, which all evaluations share; "
                    + "delete that file, so that each makes its own",
                Fault.Protocol
            )
            : code;
    }

    private DateTime WrittenAt(string localFile) => File.GetLastWriteTimeUtc(Path.Combine(order.Home, localFile));

    private int Finish(TaskStep step, string[] words, CancellationToken cancellation)
    {
        var launch = new Launch(words, _folder.Path, Piped: false, step.Input, listener)
        {
            Environment = order.Environment,
        };
        using var child = new Child(launch, order.Grace);
        if (!child.Wait(step.Timeout, cancellation))
        {
            throw SimulatorException.TimedOut(step.Title, step.Timeout, _folder.LastWords());
        }

        Ending ending = child.Ending;
        bool isOk = step.OkExitCodes?.Contains(ending.Code) ?? (ending is { Code: not DakotaFailure, Cause: null });
        return isOk ? ending.Code : throw SimulatorException.Ended(step.Title, ending, _folder);
    }

    private void KeepLogsOf(int step)
    {
        foreach (string log in new[] { Launch.Output, Launch.Errors }.Where(log => File.Exists(_folder[log])))
        {
            File.Move(_folder[log], _folder[LogOf(step, log)], overwrite: true);
        }
    }

    /// <summary>
    /// A file that an earlier step has made comes before one that a run by hand left beside the problem.
    /// </summary>
    private string[] WordsAfterOthers(TaskStep step)
    {
        string[] made = Array.FindAll(step.LocalFiles, name => File.Exists(_folder[name]) && !name.Contains(".."));
        string Preferred(string word, int place)
        {
            int start = CommandLine.StartOfPath(word);
            bool IsNamed(string name) =>
                word[start..] == Path.Combine(order.Home, name) || word == Path.GetFullPath(name, order.Home);
            return Array.Find(made, IsNamed) is not { } own ? word
                : place == 0 ? _folder[own]
                : word[..start] + own;
        }

        return [.. step.Words.Select(Preferred)];
    }
}
