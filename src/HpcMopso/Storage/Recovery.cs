using HpcMopso.Engine;
using HpcMopso.Memory;
using HpcMopso.Searches;

namespace HpcMopso.Storage;

/// <summary>
/// Rebuilds a damaged run from what is intact in its checkpoint, its journal, and any copy of its evaluations.
/// </summary>
/// <param name="path">The checkpoint.</param>
/// <param name="copies">
/// Evaluations that were kept elsewhere too. They only count where the journal has lost them.
/// </param>
/// <param name="fallback">The run's problem and settings, in case both files have lost them.</param>
internal sealed class Recovery(string path, Func<Problem, IEnumerable<Evaluation>> copies, RunDefinition? fallback)
{
    private readonly SearchCatalog _searches = RunStore.Searches;
    private readonly string _journalPath = JournalFormat.PathFor(path);

    public static string Advice(string path)
    {
        string? folder = Path.GetFileName(path) == "checkpoint" ? Path.GetDirectoryName(path) : null;
        string target = string.IsNullOrEmpty(folder) ? path : folder;
        return $"If the run is damaged, this keeps every intact evaluation: hpcmopso recover {ShellWord.Of(target)}";
    }

    public RecoveryReport Run()
    {
        if (!File.Exists(path) && !File.Exists(_journalPath))
        {
            throw new FileNotFoundException($"there is no checkpoint or journal at '{path}'");
        }

        using RunLock held = RunStore.Lock(path);
        if (CountIfSound() is { } evaluations)
        {
            return new RecoveryReport(evaluations, Missing: 0, SetAside: []);
        }

        var salvage = new Salvage(path);
        try
        {
            return Rebuild(salvage, throughSearch: true);
        }
        catch (InvalidDataException)
        {
            // The search asks for other points once a result is missing.
            return Rebuild(salvage, throughSearch: false);
        }
    }

    private static bool IsUsable(RunState run, Evaluation copy)
    {
        Problem problem = run.Problem;
        bool whole =
            copy.X.Length == problem.Variables.Count
            && copy.F.Length == problem.Objectives.Count
            && copy.G.Length == problem.Constraints.Count;
        return whole && copy.Id >= 0 && run.Space.FaultOf(copy.X) == null;
    }

    /// <summary>Whether the checkpoint has yet to see the result under an id.</summary>
    private static bool IsOpen(RunState run, long id) => id >= run.Pending.Issued || run.Pending.Awaiting(id) != null;

    /// <summary>
    /// The evaluations that a checkpoint holds in full: its front, and the results that wait for their generation.
    /// </summary>
    private static IEnumerable<Evaluation> HeldBy(RunState run)
    {
        var front = new Result(run, StopReason.Running);
        IEnumerable<Evaluation> waiting = run
            .Pending.Where(state => state == PointState.Told)
            .Select(point => run.Ledger.RecordOf(point.Generation[point.Row]));
        return Enumerable.Range(0, front.Count).Select(front.Row).Concat(waiting).Where(held => held.Id >= 0);
    }

    private static string SetAside(string file)
    {
        string backup = Enumerable
            .Range(1, int.MaxValue)
            .Select(n => n == 1 ? $"{file}.damaged" : $"{file}.damaged-{n}")
            .First(name => !Path.Exists(name));
        DurableFile.Replace(backup, copy =>
        {
            using FileStream original = File.OpenRead(file);
            original.CopyTo(copy);
        });
        return backup;
    }

    private long? CountIfSound()
    {
        try
        {
            using Optimizer sound = RunStore.Shipped.Load(path, problem: null);
            return sound.Progress.Evaluations;
        }
        catch (Exception error) when (error is InvalidDataException or FileNotFoundException)
        {
            return null;
        }
    }

    private RecoveryReport Rebuild(Salvage salvage, bool throughSearch)
    {
        using var heap = new NativeHeap();
        SavedRun saved = StartingPoint(salvage, heap, throughSearch ? _searches : new SearchCatalog());
        RunState run = saved.Run;
        List<JournalEntry> steps = [.. salvage.Steps];
        var known = steps.OfType<ResultEntry>().Select(result => result.Evaluation.Id).ToHashSet();
        known.UnionWith(run.Ledger.Own.All.Select(result => result.Id));
        foreach (Evaluation spare in copies(run.Problem).Where(copy => IsUsable(run, copy)).Concat(HeldBy(run)))
        {
            if (known.Add(spare.Id))
            {
                steps.Add(new ResultEntry(spare.Id + 1, spare));
            }
        }

        SearchStamp stamp = FileFormat.Reading($"the run at '{path}'", () => CatchUp(saved, steps));
        long rejected = steps.OfType<CheckedEntry>().Sum(check => (long)check.Rejected);
        run.Screening.Rejected = Math.Max(run.Screening.Rejected, rejected);
        run.Settings = salvage.Limits?.Apply(run.Settings) ?? run.Settings;
        RunStore.Shipped.BringToCurrentSearch(run, stamp);
        string[] backups = [.. new[] { path, _journalPath }.Where(File.Exists).Select(SetAside)];
        RunRewriter.Write(path, run);
        return new RecoveryReport(
            run.Ledger.Evaluations,
            Missing: run.Ledger.Evaluations - run.Ledger.Own.All.Count(),
            backups
        );
    }

    private SavedRun StartingPoint(Salvage salvage, NativeHeap heap, SearchCatalog usable)
    {
        SavedRun? saved = ReadIntactCheckpoint(heap, usable);
        bool foreign =
            saved is { Mark.HasJournal: true } && salvage.Header != null && salvage.Header.Run != saved.Mark.Run;
        if (foreign)
        {
            throw new InvalidDataException(
                $"'{path}' and '{_journalPath}' are from two runs; move one of them away, and recover the other"
            );
        }

        if (saved != null)
        {
            return saved;
        }

        if (salvage.Header != null)
        {
            return SavedRun.AtStart(salvage.Header, heap, usable);
        }

        RunDefinition definition = fallback
            ?? throw new InvalidDataException(
                $"neither '{path}' nor its journal still says what the problem is; name its problem file with --problem"
            );
        SearchStamp stamp = _searches.Current(definition.Settings.Preset).Stamp;
        return SavedRun.AtStart(new HeaderEntry(0, false, definition, stamp), heap, new SearchCatalog());
    }

    /// <summary>One whose checksum matches but which cannot be read is a newer release's, and is refused.</summary>
    private SavedRun? ReadIntactCheckpoint(NativeHeap heap, SearchCatalog usable)
    {
        using FileStream? stream = File.Exists(path) ? CheckpointFormat.OpenRead(path) : null;
        if (stream == null || !CheckpointFormat.IsIntact(stream))
        {
            return null;
        }

        stream.Position = 0;
        return FileFormat.Reading($"the checkpoint '{path}'", () => CheckpointFormat.Read(stream, heap, usable));
    }

    private static bool IsNews(Evaluation? held, Evaluation journalled) =>
        held == null || (held.IsUnfinished && journalled.State != EvaluationState.Pending);

    /// <summary>With steps lost, the checkpoint's count of them says nothing, so the ids tell which it lacks.</summary>
    private static SearchStamp CatchUp(SavedRun saved, List<JournalEntry> steps)
    {
        RunState run = saved.Run;
        bool IsNew(JournalEntry step) =>
            step switch
            {
                ResultEntry result => IsOpen(run, result.Evaluation.Id),
                PointEntry point => point.Id >= run.Pending.Issued,
                GivenEntry given => given.Records.Any(record => IsNews(run.Ledger.Given[record.Id], record)),
                ForgottenEntry forgotten => !forgotten.Ids.All(run.Ledger.IsForgotten),
                LateEntry late => late.End > run.Pending.LateBelow,
                _ => false,
            };

        ILookup<bool, Evaluation> results = steps.OfType<ResultEntry>().ToLookup(IsNew, result => result.Evaluation);
        run.Ledger.Own.AttachJournal(() => results[false].Concat(results[true]), taken: results[false].Count());
        var replay = new Replay(run, saved.Stamp);
        steps.Where(IsNew).ToList().ForEach(replay.Take);
        replay.Finish();
        return replay.Stamp;
    }
}
