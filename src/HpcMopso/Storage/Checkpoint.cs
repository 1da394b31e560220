using HpcMopso.Engine;
using HpcMopso.Storage;

namespace HpcMopso;

/// <summary>
/// Saves, loads and records runs. A recorded run is a checkpoint file with a journal beside it, at the same path plus
/// ".journal". Points that were outstanding are handed out again after loading, and their results are still welcome. A
/// run from another revision of its search goes on under the present one, and <see cref="Optimizer.Notices"/> says so.
/// Damage, another problem or a newer format is an <see cref="InvalidDataException"/>, and changes no file.
/// </summary>
public static class Checkpoint
{
    /// <summary>Whether a checkpoint or a journal is there.</summary>
    public static bool Exists(string path) => RunStore.Exists(path);

    /// <summary>Replaces a file with the optimiser's state, atomically. It will not replace a recorded run.</summary>
    public static void Save(Optimizer optimizer, string path)
    {
        if (RunStore.Owns(path))
        {
            throw new IOException(
                $"'{path}' belongs to a recorded run, and saving would cost that run its journal; choose another path"
            );
        }

        optimizer.Change(run => CheckpointFormat.Replace(path, run, default));
    }

    /// <summary>The optimiser's state, in the same format as a file.</summary>
    public static byte[] ToBytes(Optimizer optimizer)
    {
        using var stream = new MemoryStream();
        optimizer.Change(run => CheckpointFormat.Write(stream, run, default));
        return stream.ToArray();
    }

    /// <summary>The inverse of <see cref="ToBytes"/>.</summary>
    public static Optimizer FromBytes(byte[] bytes) => FromBytes(bytes, null);

    /// <summary>The inverse of <see cref="ToBytes"/>. If a problem is given, the run must be of it.</summary>
    public static Optimizer FromBytes(byte[] bytes, Problem? problem) => RunStore.Shipped.FromBytes(bytes, problem);

    /// <summary>An optimiser that goes on from a saved or recorded run, and writes nothing.</summary>
    public static Optimizer Load(string path) => Load(path, null);

    /// <summary>
    /// An optimiser that goes on from a saved or recorded run, which must be of the problem if one is given.
    /// </summary>
    public static Optimizer Load(string path, Problem? problem) => RunStore.Shipped.Load(path, problem);

    /// <summary>
    /// The front and the history of a saved or recorded run. It needs no search and no lock, so the run may be live.
    /// </summary>
    public static StoredRun Read(string path) => RunStore.Shipped.Read(path);

    /// <summary>
    /// Continues a saved or recorded run, and records it from here on. Only one optimiser at a time can.
    /// </summary>
    /// <param name="path">The checkpoint.</param>
    /// <param name="problem">If given, the run must be of this problem.</param>
    public static Optimizer Resume(string path, Problem? problem = null) => RunStore.Shipped.Resume(path, problem);

    /// <summary>
    /// Begins a recorded run, or continues the one at that path, which must have the same problem and settings. The
    /// limits are taken from <paramref name="settings"/>, and a missing seed from the run. Start points that a
    /// continued run does not have yet are added to it.
    /// </summary>
    public static Optimizer Open(
        string path,
        Problem problem,
        Settings settings,
        IEnumerable<StartPoint>? starts = null
    ) => RunStore.Shipped.Open(path, problem, settings, starts ?? []);

    /// <summary>
    /// Every evaluation in a recorded run's journal, in order of arrival. It can be read while the run goes on.
    /// </summary>
    public static IEnumerable<Evaluation> ReadJournal(string path)
    {
        using JournalReader journal = JournalReader.Open(path)
            ?? throw new FileNotFoundException($"there is no journal at '{JournalFormat.PathFor(path)}'");
        foreach (ResultEntry result in journal.ReadSteps().OfType<ResultEntry>())
        {
            yield return result.Evaluation;
        }
    }

    /// <summary>
    /// Takes back some results of a recorded run that is not open, and returns how many. They leave its history, its
    /// counts and what its search has learnt, and their points are handed out again under the same ids.
    /// </summary>
    public static int Retract(string path, Func<Evaluation, bool> which) => Retraction.Run(path, which);

    /// <summary>
    /// Rebuilds a damaged run from every evaluation that is intact. The old files are kept beside the new ones.
    /// </summary>
    /// <param name="path">The checkpoint.</param>
    /// <param name="problem">
    /// Only used if both files have lost the run's definition. It then goes on with default settings.
    /// </param>
    /// <param name="copies">
    /// Given the run's problem, evaluations that were also kept elsewhere. They fill the journal's gaps.
    /// </param>
    public static RecoveryReport Recover(
        string path,
        Problem? problem = null,
        Func<Problem, IEnumerable<Evaluation>>? copies = null
    )
    {
        RunDefinition? fallback = problem == null ? null : new(problem, new Settings().Resolve(), []);
        return new Recovery(path, copies ?? (_ => []), fallback).Run();
    }
}
