namespace HpcMopso;

/// <summary>
/// Saves, loads and records runs. A recorded run is a checkpoint file with a journal beside it, at the same path plus
/// ".journal". Points that were outstanding are handed out again after loading, and their results are still welcome.
/// Damage, another problem or a newer format is an <see cref="InvalidDataException"/>, and changes no file.
/// </summary>
public static class Checkpoint
{
    /// <summary>Whether a checkpoint or a journal is there.</summary>
    public static bool Exists(string path)
    {
        using JournalReader? journal = File.Exists(path) ? null : JournalReader.Open(path);
        return File.Exists(path) || journal != null;
    }

    /// <summary>Replaces a file with the optimiser's state, atomically. It will not replace a recorded run.</summary>
    public static void Save(Optimizer optimizer, string path)
    {
        if (File.Exists(JournalFormat.PathFor(path)))
        {
            throw new IOException($"'{path}' belongs to a recorded run, and saving would cut it off from its journal; choose another path");
        }

        optimizer.Change(engine => Snapshot.Replace(path, engine, default));
    }

    /// <summary>The optimiser's state, in the same format as a file.</summary>
    public static byte[] ToBytes(Optimizer optimizer)
    {
        using var stream = new MemoryStream();
        optimizer.Change(engine => Snapshot.Write(stream, engine, default));
        return stream.ToArray();
    }

    /// <summary>The inverse of <see cref="ToBytes"/>.</summary>
    public static Optimizer FromBytes(byte[] bytes) => FileFormat.Reading("the checkpoint", () => Snapshot.Read(new MemoryStream(bytes, writable: false)).Optimizer);

    /// <summary>Reads a saved or recorded run, and writes nothing.</summary>
    public static Optimizer Load(string path) => Restore(path, (_, _) => { });

    /// <summary>Continues a saved or recorded run, and records it from here on. Only one optimiser at a time can.</summary>
    /// <param name="path">The checkpoint.</param>
    /// <param name="problem">If given, the run must be of this problem.</param>
    public static Optimizer Resume(string path, Problem? problem = null) => Locked(path, runLock => Continue(path, runLock, problem, null));

    /// <summary>
    /// Begins a recorded run, or continues the one at that path, which must have the same problem and settings. The limits are
    /// taken from <paramref name="settings"/>, and a missing seed from the run. Start points only count when the run begins.
    /// </summary>
    public static Optimizer Open(string path, Problem problem, Settings settings, IEnumerable<StartPoint>? starts = null) => Locked(path, runLock =>
        Exists(path) ? Continue(path, runLock, problem, settings) : Prepared(new Optimizer(problem, settings, starts), optimizer => Record(optimizer, path, runLock, null)));

    /// <summary>Every evaluation in a recorded run's journal, in order of arrival. It can be read while the run goes on.</summary>
    public static IEnumerable<Evaluation> ReadJournal(string path)
    {
        using JournalReader journal = JournalReader.Open(path) ?? throw new FileNotFoundException($"there is no journal at '{JournalFormat.PathFor(path)}'");
        while (journal.Next() is var (evaluation, _))
        {
            yield return evaluation;
        }
    }

    private static Optimizer Continue(string path, IDisposable runLock, Problem? problem, Settings? settings) => Restore(path, (optimizer, journal) =>
    {
        if (problem != null && optimizer.Problem.DifferenceFrom(problem) is { } difference)
        {
            throw new InvalidDataException($"the checkpoint '{path}' is from another problem: {difference}");
        }

        if (settings != null)
        {
            optimizer.SetLimits(settings.Evaluations, settings.StallEvaluations);
            if (optimizer.Settings.DifferenceFrom((settings with { Seed = settings.Seed ?? optimizer.Settings.Seed }).Resolve()) is { } setting)
            {
                throw new InvalidDataException($"the checkpoint '{path}' was made with other settings: {setting}");
            }
        }

        Record(optimizer, path, runLock, journal);
    });

    private static void Record(Optimizer optimizer, string path, IDisposable runLock, JournalReader? journal) =>
        optimizer.Change(engine => optimizer.Recorder = new RunRecorder(Path.GetFullPath(path), engine, runLock, journal));

    private static Optimizer Restore(string path, Action<Optimizer, JournalReader?> then)
    {
        (Optimizer? saved, JournalMark mark) = File.Exists(path) ? ReadCheckpoint(path) : default;
        JournalReader? journal = null;
        try
        {
            journal = JournalReader.Open(path);
            saved ??= journal is { Complete: true, Definition: var first }
                ? FileFormat.Reading($"the journal of '{path}'", () => new Optimizer(first.Problem, first.Settings, first.Starts))
                : throw new FileNotFoundException($"there is no checkpoint at '{path}'");
            if (mark.HasJournal && mark.Run != journal?.Run)
            {
                throw new InvalidDataException($"the journal '{JournalFormat.PathFor(path)}' {(journal == null ? "is missing or truncated" : "is from another run than its checkpoint")}");
            }

            saved.Change(engine => journal?.Replay(engine, mark.Records));
            then(saved, journal);
            return saved;
        }
        catch
        {
            saved?.Dispose();
            throw;
        }
        finally
        {
            journal?.Dispose();
        }
    }

    private static (Optimizer, JournalMark) ReadCheckpoint(string path)
    {
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete, 1 << 16);
        try
        {
            return FileFormat.Reading($"the checkpoint '{path}'", () => Snapshot.Read(stream));
        }
        catch (InvalidDataException error) when (File.Exists(JournalFormat.PathFor(path)))
        {
            throw new InvalidDataException($"{error.Message}. If it is damaged, move it away, and the run will be rebuilt from its journal.", error);
        }
    }

    private static T Prepared<T>(T resource, Action<T> prepare)
        where T : IDisposable
    {
        try
        {
            prepare(resource);
            return resource;
        }
        catch
        {
            resource.Dispose();
            throw;
        }
    }

    /// <summary>The operating system drops the lock when the process ends, however it ends.</summary>
    private static Optimizer Locked(string path, Func<IDisposable, Optimizer> open)
    {
        if (Directory.Exists(path))
        {
            throw new IOException($"the checkpoint '{path}' must be a file, but is a folder");
        }

        IDisposable runLock;
        try
        {
            runLock = File.OpenHandle(path + ".lock", FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException error) when (File.Exists(path + ".lock"))
        {
            throw new IOException($"the run at '{path}' is in use by another process or optimiser", error);
        }

        Optimizer? optimizer = null;
        Prepared(runLock, held => optimizer = open(held));
        return optimizer!;
    }
}
