using System.Diagnostics;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.ProblemFiles;

namespace HpcMopso.Solvers.Runs;

/// <summary>Deletes the work folders that are not to be kept, once their results are in the journal.</summary>
internal sealed class WorkCleaner(RunFiles files, KeepWork keep)
{
    private static readonly TimeSpan s_interval = TimeSpan.FromSeconds(1);

    // The evaluations whose folders stay for as long as they are on the front, or under noise close to it.
    private readonly HashSet<long> _candidates = [];
    private long _lastSweep;
    private bool _warned;

    public void Note(Evaluation result)
    {
        if (keep == KeepWork.None)
        {
            Delete($"{result.Id}");
        }
        else if (keep == KeepWork.Front && result.Failure == null)
        {
            _candidates.Add(result.Id);
        }
    }

    public void SweepIfDue(Optimizer optimizer)
    {
        if (Stopwatch.GetElapsedTime(_lastSweep) >= s_interval)
        {
            Sweep(optimizer);
        }
    }

    /// <summary>When no evaluation is in flight.</summary>
    public void Finish(Optimizer optimizer)
    {
        Sweep(optimizer);
        foreach (string probe in Directory.Exists(files.Work) ? Directory.GetDirectories(files.Work, "probe-*") : [])
        {
            Delete(Path.GetFileName(probe));
        }
    }

    private void Sweep(Optimizer optimizer)
    {
        long[] kept = _candidates.Count == 0 ? [] : [.. optimizer.GetResult().Ids, .. optimizer.ContenderIds];
        foreach (long id in _candidates.Except(kept).ToArray())
        {
            Delete($"{id}");
            _candidates.Remove(id);
        }

        _lastSweep = Stopwatch.GetTimestamp();
    }

    private void Delete(string name)
    {
        string folder = Path.Join(files.Work, name);
        try
        {
            if (Directory.Exists(folder))
            {
                Directory.Delete(folder, recursive: true);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            if (!_warned)
            {
                files.Listener.Say($"Cannot delete {folder}, so it stays: {error.Message}");
            }

            _warned = true;
        }
    }
}
