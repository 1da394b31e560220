using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using HpcMopso.Storage;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Folders;

internal enum JobStage
{
    /// <summary>It is being submitted, and may or may not have reached the queue.</summary>
    Sent,
    Queued,
    Running,

    /// <summary>The run has no more to do with it.</summary>
    Closed,
}

/// <summary>A job, as the run last knew it.</summary>
/// <param name="Name">No other job has it.</param>
/// <param name="Folder">Its work folder, from the folder that holds them all.</param>
/// <param name="Stamp">Its task's.</param>
internal sealed record JobRecord(string Name, string Folder, string Stamp)
{
    /// <summary>The scheduler's number for it.</summary>
    public string? Id { get; init; }

    public JobStage Stage { get; init; }

    /// <summary>The kind of scheduler.</summary>
    public required string Queue { get; init; }

    /// <summary>Null for the usual one.</summary>
    public string? Cluster { get; init; }
}

/// <summary>
/// jobs.jsonl: a line for each change of a job, so that the last line with a name says how it stands.
/// </summary>
internal sealed class JobJournal(string path)
{
    private const int Format = 1;
    private readonly Lock _gate = new();

    /// <summary>The jobs that are not closed. A line that a kill cut short is left out.</summary>
    public List<JobRecord> ReadOpen()
    {
        var open = new OrderedDictionary<string, JobRecord>();
        foreach (JobRecord job in File.Exists(path) ? TextFile.ReadLines(path).SelectMany(Parse) : [])
        {
            open[job.Name] = job;
            if (job.Stage == JobStage.Closed)
            {
                open.Remove(job.Name);
            }
        }

        return [.. open.Values];
    }

    /// <summary>A job's name is on the disk before it is submitted, and is all that is needed to find it.</summary>
    public void Append(JobRecord job)
    {
        var json = new JsonObject
        {
            ["format"] = Format,
            ["name"] = job.Name,
            ["id"] = job.Id,
            ["stage"] = Names.Of(job.Stage),
            ["folder"] = job.Folder,
            ["stamp"] = job.Stamp,
            ["queue"] = job.Queue,
            ["cluster"] = job.Cluster,
        };
        lock (_gate)
        {
            DurableFile.Writing(path, () => Write($"{json.ToJsonString()}\n", flush: job.Stage == JobStage.Sent));
        }
    }

    private void Write(string line, bool flush)
    {
        using var file = new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.ReadWrite);
        file.Position = Math.Max(0, file.Length - 1);
        bool followsCutLine = file.ReadByte() is not (-1 or '\n');
        file.Write(Encoding.UTF8.GetBytes(followsCutLine ? $"\n{line}" : line));
        file.Flush(flush);
    }

    private JobRecord[] Parse(string line)
    {
        try
        {
            JsonNode? json = JsonNode.Parse(line);
            if (Json.Need(json, "format").GetValue<int>() is > Format and int format)
            {
                throw new InvalidDataException($"'{path}' has format version {format}, which needs a newer release");
            }

            return
            [
                new(Json.Text(json, "name"), Json.Text(json, "folder"), Json.Text(json, "stamp"))
                {
                    Id = json!["id"]?.GetValue<string>(),
                    Stage = Names.Parse<JobStage>("stage", Json.Text(json, "stage")),
                    Queue = Json.Text(json, "queue"),
                    Cluster = json["cluster"]?.GetValue<string>(),
                },
            ];
        }
        catch (Exception error)
            when (error is JsonException or InvalidOperationException or FormatException or ArgumentException)
        {
            return [];
        }
    }
}
