using HpcMopso.Engine;
using HpcMopso.Memory;
using HpcMopso.Searches;

namespace HpcMopso.Storage;

/// <summary>A run as a file had it.</summary>
/// <param name="Run">It has a search only if the release has the one that wrote it.</param>
/// <param name="Mark">Where it stands in its journal.</param>
/// <param name="Stamp">The search that wrote it.</param>
internal sealed record SavedRun(RunState Run, JournalMark Mark, SearchStamp Stamp)
{
    /// <summary>The run as it was before the first step of its journal.</summary>
    public static SavedRun AtStart(HeaderEntry header, NativeHeap heap, SearchCatalog searches)
    {
        var run = new RunState(heap, header.Definition);
        new Teacher(run).Begin(searches.Find(header.Stamp));
        return new SavedRun(run, new JournalMark(header.Run, 0), header.Stamp);
    }
}

/// <summary>
/// Ties a checkpoint to its journal: the run's random id, and how many of its steps the checkpoint already holds.
/// </summary>
internal readonly record struct JournalMark(long Run, long Steps)
{
    public bool HasJournal => Run != 0;

    public static JournalMark OfNewRun() => new(Random.Shared.NextInt64(1, long.MaxValue), 0);
}
