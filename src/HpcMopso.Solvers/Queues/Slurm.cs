using System.Text.RegularExpressions;
using HpcMopso.Studies.ProblemFiles;
using HpcMopso.Studies.Text;

namespace HpcMopso.Solvers.Queues;

/// <summary>SLURM, through sbatch, squeue and scancel.</summary>
internal sealed partial class Slurm(QueueSettings settings) : IScheduler
{
    private const string ScriptName = "hpcmopso.sh";

    /// <summary>The script is fixed, and the command is only its arguments.</summary>
    private const string Script = "#!/bin/sh\nexec \"$@\"\n";
    private const int MostCancelledAtOnce = 1000;
    private const int SignalCodes = 128;

    public string Kind => Names.Of(QueueKind.Slurm);

    public string? Cluster { get; } = ClusterIn(settings.Options);

    public TimeSpan? Poll => settings.Poll;

    private string[] ToCluster => Cluster == null ? [] : [$"--clusters={Cluster}"];

    /// <summary>One line of squeue. The name comes last, since other jobs' names may hold anything.</summary>
    public static Listing? Parse(string line) =>
        line.Split('|', 4) is [var id, var state, var reason, var name]
            ? new Listing(name.Trim(), id.Trim(), StateOf(state.Trim()), RemarkOn(state.Trim(), reason.Trim()))
            : null;

    public static Refusal KindOf(string errors) =>
        Unreachable().IsMatch(errors) ? Refusal.Down
        : Full().IsMatch(errors) && !Impossible().IsMatch(errors) ? Refusal.Full
        : Refusal.Other;

    public string Submit(JobHandle job, string[] command, CancellationToken cancellation)
    {
        File.WriteAllText(job.Folder[ScriptName], Script);
        string[] ours =
        [
            "--parsable",
            "--no-requeue",
            $"--job-name={job.Name}",
            $"--chdir={job.Folder.Path}",
            $"--output={AsPattern(job.Folder[IScheduler.Log])}",
            job.Folder[ScriptName],
        ];
        string said = Call(["sbatch", .. settings.Options, .. ours, .. command], cancellation);
        return JobId().Match(said) is { Success: true } id
            ? id.Groups[1].Value
            : throw new SchedulerException($"sbatch gave no job id, but {Quote.Of(said.Trim())}", Refusal.Down);
    }

    public List<Listing> Look(IReadOnlyCollection<JobHandle> jobs, CancellationToken cancellation)
    {
        HashSet<string> names = [.. jobs.Select(job => job.Name)];
        string[] words = ["squeue", .. ToCluster, "--noheader", "--all", "--states=all", "--format=%i|%T|%r|%j"];
        string said = Call([.. words, $"--user={Environment.UserName}"], cancellation);
        return [.. said.Split('\n').Select(Parse).OfType<Listing>().Where(job => names.Contains(job.Name))];
    }

    /// <summary>It complains of jobs that have just ended, which is no fault.</summary>
    public void Cancel(IReadOnlyCollection<Listing> jobs, CancellationToken cancellation)
    {
        foreach (string[] ids in jobs.Select(job => job.Id!).Chunk(MostCancelledAtOnce))
        {
            SchedulerCommand.Run(["scancel", .. ToCluster, .. ids], IsHidden, cancellation);
        }
    }

    /// <summary>SLURM reads a log's whole path as a pattern, in which a backslash cannot be written.</summary>
    private static string AsPattern(string path) =>
        path.Contains('\\') ? "/dev/null" : path.Replace("%", "%%", StringComparison.Ordinal);

    private static string Call(string[] words, CancellationToken cancellation)
    {
        (int code, string output, string errors) = SchedulerCommand.Run(words, IsHidden, cancellation);
        Refusal kind = code > SignalCodes && errors == "" ? Refusal.Down : KindOf(errors);
        return code == 0
            ? output
            : throw new SchedulerException(errors == "" ? $"{words[0]} exited with code {code}" : errors, kind);
    }

    /// <summary>
    /// Some variables would filter or block the commands. Those of a job that this process is in would pass to its own.
    /// </summary>
    private static bool IsHidden(string variable) =>
        Meddling().IsMatch(variable)
        || (Environment.GetEnvironmentVariable("SLURM_JOB_ID") != null && OfOwnJob().IsMatch(variable));

    private static string? ClusterIn(string[] options)
    {
        IEnumerable<string> joined = options.Select((word, place) => $"{word}={options.ElementAtOrDefault(place + 1)}");
        Match? named = joined.Select(word => ClusterOption().Match(word)).LastOrDefault(match => match.Success);
        return named?.Groups[1].Value ?? Environment.GetEnvironmentVariable("SBATCH_CLUSTERS");
    }

    private static JobState StateOf(string state) =>
        state switch
        {
            "RUNNING" or "SUSPENDED" or "STOPPED" or "SIGNALING" or "RESIZING" => JobState.Running,
            "COMPLETING" or "STAGE_OUT" => JobState.Leaving,
            "COMPLETED" => JobState.Completed,
            "TIMEOUT" or "OUT_OF_MEMORY" => JobState.Exceeded,
            "CANCELLED" or "PREEMPTED" or "REVOKED" => JobState.Displaced,
            "FAILED" or "NODE_FAIL" or "BOOT_FAIL" or "DEADLINE" or "LAUNCH_FAILED" => JobState.Lost,
            _ => JobState.Queued,
        };

    private static string? RemarkOn(string state, string reason) =>
        state switch
        {
            "TIMEOUT" => "passed SLURM's time limit (raise --time in the queue's options)",
            "OUT_OF_MEMORY" => "ran out of memory (raise --mem in the queue's options)",
            "CANCELLED" => "was cancelled",
            "PREEMPTED" => "was pre-empted",
            "NODE_FAIL" => "lost its node",
            _ when StateOf(state) == JobState.Queued => Stuck().IsMatch(reason) ? $"waits because of {reason}" : null,
            _ => StateOf(state) > JobState.Leaving ? $"ended as {state}" : null,
        };

    [GeneratedRegex(@"^(\d+)(?:;\S*)?\s*$", RegexOptions.Multiline)]
    private static partial Regex JobId();

    [GeneratedRegex(@"^(?:-M=?|--clusters?=)([^=]+)")]
    private static partial Regex ClusterOption();

    [GeneratedRegex(@"^(?:SQUEUE_|SCANCEL_|SBATCH_(?:WAIT|ARRAY_INX|ERROR|INPUT|REQUEUE)$)")]
    private static partial Regex Meddling();

    [GeneratedRegex(@"^SLURM_(?!CONF|CLUSTERS$|JWT$)")]
    private static partial Regex OfOwnJob();

    [GeneratedRegex(
        "unable to contact|socket timed out|zero bytes|connection (?:refused|reset|failure|timed out)"
            + "|transport endpoint|standby mode|munge|authentication|credential|unexpected (?:message|missing socket)"
            + "|message (?:send|receive) failure|unable to establish|I/O error writing|system submissions disabled",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Unreachable();

    [GeneratedRegex("Submit\\w*Limit|job submit limit|temporarily|partition not available", RegexOptions.IgnoreCase)]
    private static partial Regex Full();

    /// <summary>
    /// A limit on each job comes with the same sentence as one on their number, and then has its name.
    /// </summary>
    [GeneratedRegex(@"(?:QOS|Assoc)(?:Min|\w*Per(?:Job|Node))")]
    private static partial Regex Impossible();

    [GeneratedRegex(@"Partition(?:Config|Down|Inactive|\w*Limit)|[Hh]eld|BadConstraints|Invalid|PerJob|Never")]
    private static partial Regex Stuck();
}
