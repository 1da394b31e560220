using HpcMopso.Memory;
using HpcMopso.Storage;
using HpcMopso.Studies.Folders;

namespace HpcMopso.Studies.Runs;

/// <summary>The folder of one run, locked against other processes while this object lives.</summary>
internal sealed class RunFolder(RunFiles files) : IDisposable
{
    private readonly RunLock _lock = RunLock.Acquire(files.Lock, $"the run in '{files.Folder}'");

    public RunFiles Files => files;

    public static string FreshName(string problem) =>
        Enumerable
            .Range(1, int.MaxValue)
            .Select(n => n == 1 ? $"{problem}-run" : $"{problem}-run-{n}")
            .First(name => !Path.Exists(name));

    /// <summary>
    /// With <paramref name="force"/>, an earlier run's files are removed. Nothing else in the folder ever is.
    /// </summary>
    /// <param name="files">The run.</param>
    /// <param name="force">Whether an earlier run may be replaced.</param>
    /// <param name="cancelJobs">Ends what an earlier run has left in a queue.</param>
    public static RunFolder Create(RunFiles files, bool force, Action cancelJobs)
    {
        string path = files.Folder;
        if (File.Exists(path))
        {
            throw new ArgumentException($"--out must be a folder, but '{path}' is a file");
        }

        Directory.CreateDirectory(path);
        return new RunFolder(files).Build(folder => folder.Emptied(force, cancelJobs));
    }

    public static RunFolder Open(RunFiles files)
    {
        return Checkpoint.Exists(files.Checkpoint)
            ? new RunFolder(files)
            : throw new FileNotFoundException(
                $"there is no run to resume in '{files.Folder}'; start one with 'hpcmopso run'"
            );
    }

    /// <summary>For a program's own run, which goes on if it is there.</summary>
    public static RunFolder OpenOrCreate(RunFiles files)
    {
        if (File.Exists(files.Folder))
        {
            throw new ArgumentException($"a run needs a folder, but '{files.Folder}' is a file");
        }

        string? inTheWay = Checkpoint.Exists(files.Checkpoint) ? null : Array.Find(files.Results, File.Exists);
        if (inTheWay != null)
        {
            throw new ArgumentException(
                $"'{files.Folder}' holds no run to continue, and a new one would replace '{inTheWay}'; "
                    + "choose another folder"
            );
        }

        Directory.CreateDirectory(files.Folder);
        return new RunFolder(files);
    }

    public void Dispose() => _lock.Dispose();

    private RunFolder Emptied(bool force, Action cancelJobs)
    {
        string[] results = files.Results;
        if (!force && (results.Any(File.Exists) || Checkpoint.Exists(files.Checkpoint)))
        {
            throw new ArgumentException(
                $"'{files.Folder}' already holds a run: continue it with 'hpcmopso resume', choose another --out, "
                    + "or give --force, which deletes all of its evaluations, results and work folders"
            );
        }

        if (Directory.Exists(files.Work) && !File.Exists(files.Manifest))
        {
            throw new ArgumentException(
                $"'{files.Work}' is not from a run, but a run needs that name: choose another --out"
            );
        }

        // These come first, so that a table which a spreadsheet holds stops this while the run is whole.
        files.Front.Delete();
        files.Evaluations.Delete();
        cancelJobs();
        if (Directory.Exists(files.Work))
        {
            Directory.Delete(files.Work, recursive: true);
        }

        Array.ForEach(
            [
                .. results,
                files.Journal,
                files.Session,
                files.Jobs,
                files.Inputs,
                files.Rejections,
                .. new Letterbox(files).Letters,
            ],
            File.Delete
        );
        return this;
    }
}
