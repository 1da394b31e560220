using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Nodes;
using HpcMopso.Solvers.Tasks;
using HpcMopso.Studies.Text;

namespace HpcMopso.Solvers.Queues;

/// <summary>
/// The program that started this one, as a scheduler. It is sent a line of JSON for each job to submit or cancel, and
/// sends one back when a job has ended. A job that it cannot speak for counts as running while its heart beats.
/// </summary>
internal sealed class Relay(Action<string> send) : IScheduler
{
    private static readonly TimeSpan s_longestSilence = 5 * Heartbeat.Interval;
    private readonly Lock _gate = new();

    // By name: the jobs that it has and has not answered for, and whether they have been seen to run.
    private readonly Dictionary<string, bool> _awaited = [];
    private readonly Dictionary<string, Listing> _answers = [];
    private readonly Dictionary<string, (string Beat, long Heard)> _beats = [];
    private Action? _look;

    public string Kind => "executor";

    public TimeSpan? Poll => Heartbeat.Interval;

    public void OnNews(Action look) => _look = look;

    public string? Submit(JobHandle job, string[] command, CancellationToken cancellation)
    {
        lock (_gate)
        {
            _awaited[job.Name] = false;
        }

        Send(new JsonObject { ["submit"] = job.Name, ["command"] = Json.Array(command) });
        return null;
    }

    /// <summary>Takes a line with a job's name, whether it completed, and a remark if not.</summary>
    public void Hear(string line)
    {
        if (Parse(line) is not { } answer)
        {
            return;
        }

        lock (_gate)
        {
            if (_awaited.Remove(answer.Name))
            {
                _answers[answer.Name] = answer;
            }
        }

        _look?.Invoke();
    }

    public List<Listing> Look(IReadOnlyCollection<JobHandle> jobs, CancellationToken cancellation)
    {
        lock (_gate)
        {
            return [.. jobs.Select(ListingOf).OfType<Listing>()];
        }
    }

    public void Cancel(IReadOnlyCollection<Listing> jobs, CancellationToken cancellation)
    {
        foreach (Listing job in jobs)
        {
            lock (_gate)
            {
                _awaited.Remove(job.Name);
            }

            Send(new JsonObject { ["cancel"] = job.Name });
        }
    }

    private static Listing? Parse(string line)
    {
        try
        {
            JsonNode? json = JsonNode.Parse(line);
            JobState state = json?["completed"]?.GetValue<bool>() == true ? JobState.Completed : JobState.Lost;
            return new Listing(Json.Text(json, "name"), Id: null, state, json?["remark"]?.GetValue<string>());
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or FormatException)
        {
            return null;
        }
    }

    private void Send(JsonObject message)
    {
        lock (send)
        {
            send(message.ToJsonString());
        }
    }

    private Listing? ListingOf(JobHandle job)
    {
        if (_awaited.TryGetValue(job.Name, out bool hasBegun))
        {
            _awaited[job.Name] = hasBegun |= File.Exists(job.Folder[Heartbeat.FileName]);
            return new Listing(job.Name, Id: null, hasBegun ? JobState.Running : JobState.Queued);
        }

        // A task outlives the death of the worker that started it.
        Listing? answer = _answers.GetValueOrDefault(job.Name);
        if (answer?.State is null or JobState.Lost && IsBeating(job))
        {
            return new Listing(job.Name, Id: null, JobState.Running);
        }

        _beats.Remove(job.Name);
        _answers.Remove(job.Name);
        return answer;
    }

    private bool IsBeating(JobHandle job)
    {
        if (Heartbeat.Read(job.Folder) is not ({ } beat and not Heartbeat.Ended))
        {
            return false;
        }

        if (!_beats.TryGetValue(job.Name, out var last) || last.Beat != beat)
        {
            _beats[job.Name] = last = (beat, Stopwatch.GetTimestamp());
        }

        return Stopwatch.GetElapsedTime(last.Heard) < s_longestSilence;
    }
}
