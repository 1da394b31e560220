using System.Text;
using System.Text.Json.Nodes;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Folders;

/// <summary>
/// The latest results of a run, live or not. front.csv and summary.json are written as a session ends, so they are only
/// used if the checkpoint and the journal hold nothing newer.
/// </summary>
internal sealed class RunView
{
    public const string Running = "running";
    public const string Killed = "killed";

    /// <summary>Its program let go of it before it had finished.</summary>
    public const string Closed = "closed";

    // Null if the files are up to date.
    private readonly RunResults? _results;

    private RunView(RunFiles files, RunSummary summary, StoredRun? stored, RunResults? results = null)
    {
        Stored = stored;
        Files = files;
        Summary = summary;
        _results = results;
    }

    public RunFiles Files { get; }

    public RunSummary Summary { get; }

    /// <summary>Null if only the files are left.</summary>
    public StoredRun? Stored { get; }

    /// <summary>Of a session that has just ended.</summary>
    public static RunView OfResults(RunFiles files, RunResults results, JsonObject summary, StoredRun stored) =>
        new(files, RunSummary.From(summary), stored, results);

    public static RunView Read(RunFiles files)
    {
        try
        {
            bool isLive = files.IsLive;
            return Checkpoint.Exists(files.Checkpoint)
                ? Of(files, isLive, Checkpoint.Read(files.Checkpoint))
                : OfFiles(files);
        }
        catch (InvalidDataException error) when (File.Exists(files.Summary) && File.Exists(files.Front.Current))
        {
            RunView written = OfFiles(files);
            files.Listener.Say($"Using {files.Front.Current}, which may lack the latest results: {error.Message}");
            return written;
        }
    }

    /// <summary>Why a run has ended, or that it has not.</summary>
    /// <param name="files">The run.</param>
    /// <param name="isLive">Whether it was live before it was read.</param>
    /// <param name="result">What was read.</param>
    public static string EndingOf(RunFiles files, bool isLive, Result result) =>
        CurrentSummary(files, isLive, result)?.StopReason ?? UnwrittenEnding(Manifest.TryRead(files), isLive, result);

    public static RunView Of(RunFiles files, bool isLive, StoredRun stored)
    {
        Result result = stored.Result;
        if (CurrentSummary(files, isLive, result) is { } written)
        {
            return new RunView(files, written, stored);
        }

        Manifest? manifest = Manifest.TryRead(files);
        string[] names = RunResults.ExtrasAmong(Enumerable.Range(0, result.Count).Reverse().Select(result.ExtrasOf));
        var results = new RunResults(files, manifest, result, names);
        JsonObject summary = results.Summary(UnwrittenEnding(manifest, isLive, result), seconds: null);
        return OfResults(files, results, summary, stored);
    }

    public LineReader OpenFront(string? encoding)
    {
        if (_results == null)
        {
            return TextInput.Open(Files.Front.Current, Files.Listener, encoding);
        }

        var text = new MemoryStream();
        _results.Front.WriteCsv(text);
        text.Position = 0;
        return new LineReader($"the front of {Files.Folder}", text, [], Encoding.UTF8);
    }

    /// <summary>Takes the files for up to date.</summary>
    private static RunView OfFiles(RunFiles files) => new(files, RunSummary.Read(files), stored: null);

    /// <summary>Null unless the files are up to date.</summary>
    private static RunSummary? CurrentSummary(RunFiles files, bool isLive, Result result)
    {
        bool wasBrokenOff = SessionState.TryRead(files) is { Ended: null };
        if (isLive || wasBrokenOff || !File.Exists(files.Summary) || !File.Exists(files.Front.Current))
        {
            return null;
        }

        var written = RunSummary.Read(files);
        return $"{written.Document["evaluations"]}" == $"{result.Evaluations}" ? written : null;
    }

    private static string UnwrittenEnding(Manifest? manifest, bool isLive, Result result) =>
        isLive ? Running
        : result.StopReason != StopReason.Running ? Names.Of(result.StopReason)
        : manifest == null ? Closed
        : Killed;
}
