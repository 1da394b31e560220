using System.Text.RegularExpressions;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.ProblemFiles;

internal enum QueueKind
{
    Slurm,
}

/// <summary>The table [queue].</summary>
/// <param name="Kind">The scheduler.</param>
/// <param name="Options">Words for its command that submits a job.</param>
/// <param name="Poll">The time between two looks at the queue, or null to go by how long jobs take.</param>
internal sealed partial record QueueSettings(QueueKind Kind, string[] Options, TimeSpan? Poll)
{
    private const double LeastPoll = 0.1;
    private const double MostPoll = 3600;

    public static QueueSettings Read(TomlEntry table)
    {
        table.Allow(FileKeys.Queue.Names);
        TomlEntry kind = table["kind"] ?? throw table.Error("[queue] needs kind = \"slurm\"");
        string[] options = table["options"]?.Texts ?? [];
        if (Array.Find(options, Reserved().IsMatch) is { } reserved)
        {
            throw table["options"]!.Error(
                $"remove {Quote.Of(reserved)}: each evaluation is one job on one cluster, and the run gives it its "
                    + "name, folder and log"
            );
        }

        TimeSpan? poll = table["poll"] switch
        {
            null => null,
            { Seconds: >= LeastPoll and <= MostPoll } entry => TimeSpan.FromSeconds(entry.Seconds),
            var entry => throw entry.Error($"'poll' must be from {LeastPoll} to {MostPoll} seconds"),
        };
        return new QueueSettings(kind.Checked(() => Names.Parse<QueueKind>(kind.Name, kind.Text)), options, poll);
    }

    [GeneratedRegex(
        @"^(?:--(?:wait|array|wrap|test-only|job-name|chdir|output|error|requeue)(?:=|$)|-[WaJDoe]"
            + @"|(?:-M|--clusters?=)(?:all$|.*,))"
    )]
    private static partial Regex Reserved();
}
