using HpcMopso.Storage;

namespace HpcMopso.Cli.Folders;

/// <summary>Where the files of one run are.</summary>
/// <param name="Folder">The run's folder.</param>
internal sealed record RunFiles(string Folder)
{
    public const string ReportName = "report.html";
    public const string CheckpointName = "checkpoint";

    public string Front => Path.Join(Folder, "front.csv");

    public string Summary => Path.Join(Folder, "summary.json");

    public string Report => Path.Join(Folder, ReportName);

    public string Evaluations => Path.Join(Folder, "evaluations.csv");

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
}
