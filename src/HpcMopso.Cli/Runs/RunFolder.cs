using System.Text.Json.Nodes;
using Microsoft.Win32.SafeHandles;

namespace HpcMopso.Cli;

/// <summary>The files of one run, locked against other processes while this object lives.</summary>
internal sealed class RunFolder : IDisposable
{
    public const string Front = "front.csv", Summary = "summary.json", Report = "report.html", Evaluations = "evaluations.csv", Failures = "failures.log", Work = "work";
    private const string Manifest = "run.json", CheckpointName = "checkpoint", LockName = ".lock";
    private const int ManifestFormat = 1;
    private static readonly string[] s_results = [Front, Summary, Report, Evaluations, Failures, CheckpointName, $"{CheckpointName}.journal"];
    private readonly SafeFileHandle _lock;

    private RunFolder(string path)
    {
        Path = path;
        try
        {
            _lock = File.OpenHandle(this[LockName], FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException error) when (File.Exists(this[LockName]))
        {
            throw new IOException($"the run in '{path}' is in use by another process", error);
        }
    }

    public string Path { get; }

    public string CheckpointPath => this[CheckpointName];

    public string this[string name] => System.IO.Path.Join(Path, name);

    public static string FreshName(string problem) =>
        Enumerable.Range(1, int.MaxValue).Select(n => n == 1 ? $"{problem}-run" : $"{problem}-run-{n}").First(name => !System.IO.Path.Exists(name));

    /// <summary>With <paramref name="force"/>, an earlier run's files are removed. Nothing else in the folder ever is.</summary>
    public static RunFolder Create(string path, bool force)
    {
        Directory.CreateDirectory(!File.Exists(path) ? path : throw new ArgumentException($"--out must be a folder, but '{path}' is a file"));
        var folder = new RunFolder(path);
        bool ours = File.Exists(folder[Manifest]);
        if (!force && (s_results[..^1].Any(name => File.Exists(folder[name])) || Checkpoint.Exists(folder.CheckpointPath)))
        {
            throw new ArgumentException($"'{path}' already holds a run: continue it with 'hpcmopso resume', choose another --out, or replace it with --force");
        }

        if (Directory.Exists(folder[Work]))
        {
            Directory.Delete(ours ? folder[Work] : throw new ArgumentException($"'{folder[Work]}' is not from a run, but a run needs that name: choose another --out"), recursive: true);
        }

        Array.ForEach(s_results, name => File.Delete(folder[name]));
        return folder;
    }

    public static RunFolder Open(string path) =>
        File.Exists(System.IO.Path.Join(path, Manifest)) && Checkpoint.Exists(System.IO.Path.Join(path, CheckpointName))
            ? new RunFolder(path)
            : throw new FileNotFoundException($"there is no run to resume in '{path}'; start one with 'hpcmopso run'");

    /// <summary>The problem file is noted both ways, so that the run may move with it or without it.</summary>
    public void WriteManifest(ProblemSource source, int workers) => AtomicFile.Write(this[Manifest], stream => Json.Write(stream, new JsonObject
    {
        ["format"] = ManifestFormat,
        ["builtin"] = source.Builtin?.Name,
        ["n_obj"] = source.Problem.Objectives.Count,
        ["n_var"] = source.Problem.Variables.Count,
        ["problem_file"] = source.File == null ? null : Json.Array([System.IO.Path.GetRelativePath(Path, source.File.Path), source.File.Path]),
        ["workers"] = workers,
    }));

    public (ProblemSource Source, int Workers) ReadManifest(string? problemFile) => Json.Read(this[Manifest], ManifestFormat, manifest =>
    {
        int workers = Json.Need(manifest, "workers").GetValue<int>();
        if (manifest["builtin"]?.GetValue<string>() is { } name && problemFile == null)
        {
            return (ProblemSource.Find(name, Json.Need(manifest, "n_obj").GetValue<int>(), Json.Need(manifest, "n_var").GetValue<int>()), workers);
        }

        problemFile ??= Json.Need(manifest, "problem_file").AsArray().Select(place => System.IO.Path.GetFullPath($"{place}", System.IO.Path.GetFullPath(Path))).FirstOrDefault(File.Exists);
        return (new ProblemSource(null, ProblemFile.Read(problemFile ?? throw new FileNotFoundException("the run's problem file has moved: name it with --problem"))), workers);
    });

    public void Dispose() => _lock.Dispose();
}
