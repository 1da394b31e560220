using HpcMopso.Engine;
using HpcMopso.Memory;
using HpcMopso.Searches;

namespace HpcMopso.Storage;

/// <summary>Takes results back. The run is rebuilt from the rest, so that the search forgets them too.</summary>
internal static class Retraction
{
    public static int Run(string path, Func<Evaluation, bool> isTakenBack)
    {
        // This raises old files, whose journals do not list the outstanding points.
        RunStore.Shipped.Resume(path, problem: null).Dispose();
        using RunLock held = RunStore.Lock(path);
        StoredRun stored = RunStore.Shipped.Read(path);
        HashSet<long> ids =
        [
            .. stored.History!.Where(result => result.IsOutcome && isTakenBack(result)).Select(result => result.Id),
        ];
        if (ids.Count == 0)
        {
            return 0;
        }

        if (JournalReader.History(path).LongCount() != stored.Result.Evaluations)
        {
            throw new InvalidDataException(
                $"the journal of '{path}' lacks some of the run's evaluations, so none can be taken back; "
                    + "start a new run from this one"
            );
        }

        using var heap = new NativeHeap();
        List<Evaluation> history = [.. stored.History!.Where(result => !ids.Contains(result.Id))];
        RunState run = ReplayWithout(ids, path, history, heap);
        run.Settings = stored.Result.Settings;
        run.Screening.Rejected = stored.Result.Rejected;
        new Teacher(run).TakeOver(SearchCatalog.Shipped.Current(run.Settings.Preset));
        RunRewriter.Write(path, run);
        return ids.Count;
    }

    private static RunState ReplayWithout(HashSet<long> ids, string path, List<Evaluation> rest, NativeHeap heap)
    {
        using JournalReader journal = JournalReader.Open(path)!;
        SavedRun saved = SavedRun.AtStart(journal.Header, heap, new SearchCatalog());
        saved.Run.Ledger.Own.AttachJournal(() => rest, taken: 0);
        var replay = new Replay(saved.Run, saved.Stamp);
        foreach (JournalEntry step in journal.ReadSteps())
        {
            Evaluation? result = (step as ResultEntry)?.Evaluation;
            replay.Take(result != null && ids.Contains(result.Id) ? new PointEntry(result.Id, result.X) : step);
        }

        replay.Finish();
        return saved.Run;
    }
}
