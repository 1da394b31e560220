using HpcMopso.Engine;
using HpcMopso.Memory;
using HpcMopso.Problems;
using HpcMopso.Searches;
using HpcMopso.Storage.Hosts;
using HpcMopso.Storage.Version1.Search;

namespace HpcMopso.Storage;

/// <summary>Opens stored runs under a set of searches. <see cref="Checkpoint"/> is its public face.</summary>
/// <param name="searches">The searches that runs can be replayed through, and go on under.</param>
/// <param name="newHeap">Makes the memory of each run.</param>
internal sealed class RunStore(SearchCatalog searches, Func<NativeHeap> newHeap)
{
    private static readonly SearchCatalog s_noSearches = new();

    /// <summary>The present searches, and the old one whose journals do not list their points.</summary>
    public static SearchCatalog Searches { get; } = SearchCatalog.Shipped.With(Revision1.Kind);

    public static RunStore Shipped { get; } = new(Searches, () => new NativeHeap());

    public static bool Exists(string path)
    {
        if (File.Exists(path))
        {
            return true;
        }

        using JournalReader? journal = WithAdvice(path, () => JournalReader.Open(path));
        return journal != null;
    }

    /// <summary>Whether a path is the checkpoint, the journal or the lock of a recorded run, under any name.</summary>
    public static bool Owns(string path)
    {
        string real = IHost.Current.RealPath(path);
        string[] checkpoints =
        [
            path,
            real,
            .. Path.GetExtension(real) is ".journal" or ".lock"
                ? [Path.ChangeExtension(real, null)]
                : Array.Empty<string>(),
        ];
        return checkpoints.Any(JournalFormat.IsBeside);
    }

    public static RunLock Lock(string path) =>
        Directory.Exists(path)
            ? throw new IOException($"the checkpoint '{path}' must be a file, but is a folder")
            : RunLock.Acquire(path + ".lock", $"the run at '{path}'");

    /// <summary>If a problem is given, the run must be of it, and takes its precheck.</summary>
    public static void RequireProblem(RunState run, Problem? expected, string what)
    {
        if (expected != null && run.Problem.DifferenceFrom(expected) is { } difference)
        {
            throw new InvalidDataException($"{what} is from another problem: {difference}");
        }

        run.Problem = expected ?? run.Problem;
        if (Baselines.PointOf(run.Problem) is { } x && !run.Starts.Points.Any(start => start.X.SequenceEqual(x)))
        {
            run.Notify("This baseline is not evaluated, since the run did not begin with it.");
        }
    }

    /// <summary>Gives a run its preset's present search, unless it has that already.</summary>
    public void BringToCurrentSearch(RunState run, SearchStamp stored)
    {
        SearchKind current = searches.Current(run.Settings.Preset);
        if (run.Active?.Kind == current)
        {
            return;
        }

        new Teacher(run).TakeOver(current);
        run.WasTakenOver = true;
        run.Notify(
            stored == current.Stamp
                ? "The search's own state was lost, so it goes on from the run's evaluations. None is lost or repeated."
                : $"The search has changed: this run was stored by revision {stored.Revision} of '{stored.Name}', "
                    + "and goes "
                    + $"on under revision {current.Stamp.Revision}. No evaluation is lost or repeated, but new points "
                    + "differ from those that the old search would have chosen."
        );
    }

    public Optimizer FromBytes(byte[] bytes, Problem? problem) =>
        newHeap()
            .Build(heap =>
            {
                const string What = "the checkpoint";
                using var stream = new MemoryStream(bytes, writable: false);
                SavedRun saved = FileFormat.Reading(What, () => CheckpointFormat.Read(stream, heap, searches));
                RequireProblem(saved.Run, problem, What);
                BringToCurrentSearch(saved.Run, saved.Stamp);
                return new Optimizer(saved.Run);
            });

    public Optimizer Load(string path, Problem? problem) =>
        Continue(path, problem, (optimizer, _) => optimizer.Change(LeaveJournal));

    /// <summary>It writes nothing either, but goes on reading the journal's results as far as it has come.</summary>
    public Optimizer LoadWithHistory(string path, Problem problem) => Continue(path, problem, (_, _) => { });

    public Optimizer Resume(string path, Problem? problem) =>
        Lock(path)
            .Build(held => Continue(path, problem, (optimizer, journal) => Record(optimizer, path, held, journal)));

    public Optimizer Open(string path, Problem problem, Settings settings, IEnumerable<StartPoint> starts) =>
        Lock(path)
            .Build(held =>
            {
                if (!Exists(path))
                {
                    var fresh = new Optimizer(Optimizer.Begin(problem, settings, starts, searches));
                    return fresh.Build(optimizer => Record(optimizer, path, held, null));
                }

                Optimizer continued = Continue(path, problem, (optimizer, journal) =>
                {
                    RequireSettings(optimizer.Settings, settings, path);
                    optimizer.SetLimits(settings.Evaluations, settings.StallEvaluations, settings.StallGain);
                    optimizer.Change(run => NoteIfFinished(run, path));
                    Record(optimizer, path, held, journal);
                });
                return continued.Build(optimizer => optimizer.TakeNewStarts(starts));
            });

    /// <summary>Needs no search and no lock.</summary>
    public StoredRun Read(string path)
    {
        using NativeHeap heap = newHeap();
        (SavedRun saved, JournalReader? journal) = Restore(path, heap, s_noSearches, results: []);
        journal?.Dispose();
        RunState run = saved.Run;
        bool hasHistory = journal != null || run.Ledger.Own.AreInMemory;
        return new StoredRun(
            new Result(run, run.StopReason),
            hasHistory ? [.. run.Ledger.OwnRecords] : null,
            [.. run.Starts.Points.Where(start => start.Exclusion == null)]
        )
        {
            AllStarts = run.Starts.Points,
        };
    }

    /// <summary>The same in little memory. The history is read from the journal whenever it is gone through.</summary>
    public (Result Result, IEnumerable<Evaluation> History) Skim(string path)
    {
        using NativeHeap heap = newHeap();
        (SavedRun saved, JournalReader? journal) = Restore(path, heap, s_noSearches);
        journal?.Dispose();
        return (new Result(saved.Run, saved.Run.StopReason), saved.Run.Ledger.Own.All);
    }

    private static Optimizer Record(Optimizer optimizer, string path, RunLock held, JournalReader? journal)
    {
        optimizer.Change(run => optimizer.Recorder = new RunRecorder(path, run, held, journal));
        return optimizer;
    }

    /// <summary>A result may yet be a replicate of a given row, and averaging it needs all the others.</summary>
    private static void LeaveJournal(RunState run)
    {
        if (run.UsesAllEvidence && run.Ledger.Given.Count > 0 && run.Ledger.Own.AreWhole)
        {
            run.Ledger.Own.KeepInMemory(long.MaxValue);
        }

        run.Ledger.Own.DetachJournal();
    }

    private static void NoteIfFinished(RunState run, string path)
    {
        if (run.StopReason != StopReason.Running)
        {
            run.Notify(
                $"The run at '{path}' is already finished, with {run.Ledger.Evaluations} evaluations, so nothing is "
                    + "evaluated. Raise its limits to extend it, or choose another path for a new run."
            );
        }
    }

    private static void RequireSettings(Settings stored, Settings asked, string path)
    {
        Settings resolved = (asked with { Seed = asked.Seed ?? stored.Seed, Workers = stored.SwarmSize }).Resolve();
        if (stored.DifferenceFrom(resolved) is { } difference)
        {
            throw new InvalidDataException($"the checkpoint '{path}' was made with other settings: {difference}");
        }
    }

    /// <summary>
    /// Adds the way forward to an error about damaged files. Without a journal there is nothing to recover from.
    /// </summary>
    private static T WithAdvice<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InvalidDataException error) when (File.Exists(JournalFormat.PathFor(path)))
        {
            throw new InvalidDataException($"{error.Message}. {Recovery.Advice(path)}", error);
        }
    }

    /// <summary>The journal, if there is one, has been read to its end and must be disposed of.</summary>
    private static (SavedRun, JournalReader?) Restore(
        string path,
        NativeHeap heap,
        SearchCatalog usable,
        List<Evaluation>? results = null
    ) => WithAdvice<(SavedRun, JournalReader?)>(path, () =>
        {
            // The checkpoint is read first, so that a live run's journal is never behind it.
            SavedRun? saved = File.Exists(path) ? ReadCheckpoint(path, heap, usable) : null;
            if (JournalReader.Open(path) is { } journal)
            {
                return journal.Build(_ =>
                    (CatchUp(saved ?? BeginAgain(journal, heap, usable), path, journal, results), journal)
                );
            }

            if (saved is { Mark.HasJournal: true })
            {
                string journalPath = JournalFormat.PathFor(path);
                string fault = File.Exists(journalPath) ? "is truncated" : $"is missing. {Recovery.Advice(path)}";
                throw new InvalidDataException($"the journal '{journalPath}' {fault}");
            }

            return (saved ?? throw new FileNotFoundException($"there is no checkpoint at '{path}'"), null);
        });

    private static SavedRun ReadCheckpoint(string path, NativeHeap heap, SearchCatalog usable)
    {
        using FileStream stream = CheckpointFormat.OpenRead(path);
        return FileFormat.Reading($"the checkpoint '{path}'", () => CheckpointFormat.Read(stream, heap, usable));
    }

    private static SavedRun BeginAgain(JournalReader journal, NativeHeap heap, SearchCatalog usable)
    {
        HeaderEntry header = journal.Header;
        if (!header.Complete)
        {
            throw new InvalidDataException(
                $"the checkpoint is missing, and {journal.What} lacks some of the run's evaluations"
            );
        }

        return FileFormat.Reading(journal.What, () => SavedRun.AtStart(header, heap, usable));
    }

    /// <summary>
    /// If a list is given, it gets every result, and the ledger reads them there and not in the file.
    /// </summary>
    private static SavedRun CatchUp(SavedRun saved, string path, JournalReader journal, List<Evaluation>? results)
    {
        if (saved.Mark.HasJournal && saved.Mark.Run != journal.Header.Run)
        {
            throw new InvalidDataException($"{journal.What} is from another run than its checkpoint");
        }

        using IEnumerator<JournalEntry> steps = journal.ReadSteps().GetEnumerator();
        long taken = 0;
        bool Next()
        {
            bool hasNext = steps.MoveNext();
            if (hasNext && steps.Current is ResultEntry result)
            {
                results?.Add(result.Evaluation);
            }

            return hasNext;
        }

        // The checkpoint holds these steps already.
        journal.Skipped = results == null ? [EntryKind.Point, EntryKind.Result] : [EntryKind.Point];
        while (journal.Steps < saved.Mark.Steps && Next())
        {
            taken += steps.Current.Kind is EntryKind.Result or EntryKind.AmendedResult ? 1 : 0;
        }

        journal.Skipped = [];
        if (journal.Steps < saved.Mark.Steps)
        {
            throw new InvalidDataException(
                $"cannot use {journal.What}: it is truncated, and ends before its checkpoint does"
            );
        }

        string fullPath = Path.GetFullPath(path);
        saved.Run.Ledger.Own.AttachJournal(() => results ?? JournalReader.History(fullPath), taken);
        var replay = new Replay(saved.Run, saved.Stamp);
        while (Next())
        {
            FileFormat.Reading(journal.What, () => replay.Take(steps.Current));
        }

        FileFormat.Reading(journal.What, replay.Finish);
        saved.Run.Settings = journal.Limits.Apply(saved.Run.Settings);
        return saved with { Stamp = replay.Stamp };
    }

    private Optimizer Continue(string path, Problem? problem, Action<Optimizer, JournalReader?> then) =>
        newHeap()
            .Build(heap =>
            {
                (SavedRun saved, JournalReader? journal) = Restore(path, heap, searches);
                using (journal)
                {
                    RequireProblem(saved.Run, problem, $"the checkpoint '{path}'");
                    FileFormat.Reading($"the run at '{path}'", () => BringToCurrentSearch(saved.Run, saved.Stamp));
                    var optimizer = new Optimizer(saved.Run);
                    then(optimizer, journal);
                    return optimizer;
                }
            });
}
