using HpcMopso.Storage;
using HpcMopso.Storage.Hosts;

namespace HpcMopso.Studies.Folders;

/// <summary>Where the files of one run are.</summary>
/// <param name="Folder">The run's folder, or its checkpoint if it has none.</param>
/// <param name="Listener">Hears of what goes wrong with them without ending the work.</param>
internal sealed record RunFiles(string Folder, IListener Listener)
{
    public const string FrontName = "front.csv";
    public const string ReportName = "report.html";
    public const string CheckpointName = "checkpoint";

    public ResultFile Front => new(Path.Join(Folder, FrontName), Listener);

    public string Summary => Path.Join(Folder, "summary.json");

    public string Report => Path.Join(Folder, ReportName);

    public ResultFile Evaluations => new(Path.Join(Folder, "evaluations.csv"), Listener);

    public string Failures => Path.Join(Folder, "failures.log");

    public string Work => Path.Join(Folder, "work");

    public string Jobs => Path.Join(Folder, "jobs.jsonl");

    public string Inputs => Path.Join(Folder, "inputs.json");

    public string Rejections => Path.Join(Folder, "rejections.json");

    public string Inbox => Path.Join(Folder, "inbox");

    public string Manifest => Path.Join(Folder, "run.json");

    public string Session => Path.Join(Folder, "sitting.json");

    public string Checkpoint { get; private init; } = Path.Join(Folder, CheckpointName);

    public string Journal => Checkpoint + ".journal";

    public string Lock => Path.Join(Folder, ".lock");

    /// <summary>The files whose presence shows that a run has been here.</summary>
    public string[] Results => [Front.Current, Summary, Report, Evaluations.Current, Failures, Checkpoint];

    /// <summary>Whether some process is writing the run.</summary>
    public bool IsLive => (Directory.Exists(Folder) && RunLock.IsHeld(Lock)) || RunLock.IsHeld(Checkpoint + ".lock");

    /// <summary>
    /// Of a run's folder, or of a checkpoint. One that is not in a run's folder stands alone, with no other file.
    /// </summary>
    public static RunFiles At(string path, IListener listener)
    {
        if (!IsCheckpoint(path))
        {
            return new RunFiles(path, listener);
        }

        return Path.GetFileName(path) == CheckpointName
            ? new RunFiles(Path.GetDirectoryName(path) is { Length: > 0 } folder ? folder : ".", listener)
            : new RunFiles(path, listener) { Checkpoint = path };
    }

    /// <summary>A pipe has no length, and is left unread.</summary>
    public static bool IsCheckpoint(string path)
    {
        if (JournalFormat.IsBeside(path) && !Directory.Exists(path))
        {
            return true;
        }

        if (!File.Exists(path) || new FileInfo(IHost.Current.RealPath(path)) is not { Exists: true, Length: > 0 })
        {
            return false;
        }

        using FileStream file = DurableFile.OpenShared(path);
        return FileFormat.Checkpoint.Begins(file);
    }

    /// <summary>A command on this run, to paste into a shell.</summary>
    public string Command(string name) => $"hpcmopso {name} {ShellWord.Of(Folder)}";

    /// <summary>
    /// A line that cannot be added while another program holds the log is left out: the journal has its cause.
    /// </summary>
    public void LogFailure(string line)
    {
        const int SharingViolation = unchecked((int)0x80070020);
        try
        {
            File.AppendAllText(Failures, $"{line}\n");
        }
        catch (IOException error) when (error.HResult == SharingViolation) { }
    }
}
