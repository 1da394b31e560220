using HpcMopso.Storage;

namespace HpcMopso.Studies.Folders;

/// <summary>Where the files of one run are.</summary>
/// <param name="Folder">The run's folder.</param>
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

    public string Manifest => Path.Join(Folder, "run.json");

    public string Sitting => Path.Join(Folder, "sitting.json");

    public string Checkpoint => Path.Join(Folder, CheckpointName);

    public string Journal => Checkpoint + ".journal";

    public string Lock => Path.Join(Folder, ".lock");

    /// <summary>Whether some process is writing the run.</summary>
    public bool IsLive => RunLock.IsHeld(Lock) || RunLock.IsHeld(Checkpoint + ".lock");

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
