using HpcMopso.Engine;
using HpcMopso.Memory;
using HpcMopso.Searches;

namespace HpcMopso.Storage;

/// <summary>Opens stored runs under a set of searches. <see cref="Checkpoint"/> is its public face.</summary>
/// <param name="searches">The searches that runs can be replayed through, and go on under.</param>
/// <param name="newHeap">Makes the memory of each run.</param>
internal sealed class RunStore(SearchCatalog searches, Func<NativeHeap> newHeap)
{
    private static readonly SearchCatalog s_noSearches = new();

    public static RunStore Shipped { get; } = new(SearchCatalog.Shipped, () => new NativeHeap());

    public static bool Exists(string path)
    {
        if (File.Exists(path))
        {
            return true;
        }

        using JournalReader? journal = WithAdvice(path, () => JournalReader.Open(path));
        return journal != null;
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
    }

    /// <summary>Gives a run its preset's present search, unless it has that already.</summary>
    public void BringToCurrentSearch(RunState run, SearchStamp stored, IEnumerable<Evaluation> history)
    {
        SearchKind current = searches.Current(run.Settings.Preset);
        if (run.Active?.Kind == current)
        {
            return;
        }

        new Handover(run).TakeOver(current, history);
        run.Notices.Add(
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
                BringToCurrentSearch(saved.Run, saved.Stamp, history: []);
                return new Optimizer(saved.Run);
            });

    public Optimizer Load(string path, Problem? problem) => Continue(path, problem, (_, _) => { });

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

                return Continue(path, problem, (optimizer, journal) =>
                {
                    RequireSettings(optimizer.Settings, settings, path);
                    optimizer.SetLimits(settings.Evaluations, settings.StallEvaluations);
                    Record(optimizer, path, held, journal);
                });
            });

    /// <summary>Needs no search and no lock.</summary>
    public StoredRun Read(string path)
    {
        using NativeHeap heap = newHeap();
        var history = new List<Evaluation>();
        (SavedRun saved, JournalReader? journal) = Restore(path, heap, s_noSearches, history.Add);
        journal?.Dispose();
        RunState run = saved.Run;
        return new StoredRun(new Result(run, run.StopReason), journal == null ? null : history, run.Starts.Points);
    }

    private static Optimizer Record(Optimizer optimizer, string path, RunLock held, JournalReader? journal)
    {
        optimizer.Change(run => optimizer.Recorder = new RunRecorder(path, run, held, journal));
        return optimizer;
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
        Action<Evaluation>? onResult = null
    ) => WithAdvice<(SavedRun, JournalReader?)>(path, () =>
        {
            // The checkpoint is read first, so that a live run's journal is never behind it.
            SavedRun? saved = File.Exists(path) ? ReadCheckpoint(path, heap, usable) : null;
            if (JournalReader.Open(path) is { } journal)
            {
                return journal.Build(_ =>
                    (CatchUp(saved ?? BeginAgain(journal, heap, usable), journal, onResult), journal)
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

    private static SavedRun CatchUp(SavedRun saved, JournalReader journal, Action<Evaluation>? onResult)
    {
        if (saved.Mark.HasJournal && saved.Mark.Run != journal.Header.Run)
        {
            throw new InvalidDataException($"{journal.What} is from another run than its checkpoint");
        }

        var replay = new Replay(saved.Run, saved.Stamp);
        foreach (JournalEntry step in journal.ReadSteps())
        {
            if (step is ResultEntry result)
            {
                onResult?.Invoke(result.Evaluation);
            }

            if (journal.Steps > saved.Mark.Steps)
            {
                FileFormat.Reading(journal.What, () => replay.Take(step));
            }
        }

        if (journal.Steps < saved.Mark.Steps)
        {
            throw new InvalidDataException(
                $"cannot use {journal.What}: it is truncated, and ends before its checkpoint does"
            );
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

                    // A live run's journal may have grown since it was replayed.
                    IEnumerable<Evaluation> history = JournalReader
                        .History(path)
                        .Take((int)Math.Min(saved.Run.Evaluations, int.MaxValue));
                    FileFormat.Reading($"the run at '{path}'", () =>
                        BringToCurrentSearch(saved.Run, saved.Stamp, history)
                    );
                    var optimizer = new Optimizer(saved.Run);
                    then(optimizer, journal);
                    return optimizer;
                }
            });
}
