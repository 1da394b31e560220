using System.IO.Hashing;
using System.Text;
using HpcMopso.Storage;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.ProblemFiles;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Runs;

/// <summary>Notices when a solver's inputs are not those that earlier results came from.</summary>
internal sealed class InputChanges(Solver solver)
{
    /// <summary>A larger file is known by its size and time.</summary>
    private const long LargestRead = 1 << 26;
    private const string Advice = $"The column {InputEditions.Mark} of evaluations.csv tells the rows apart.";

    public InputEdition Present { get; } = EditionOf(solver);

    /// <summary>
    /// Enters the present edition in a run's inputs.json. Returns what its results are to carry, or null.
    /// </summary>
    /// <param name="files">The run.</param>
    /// <param name="hasResults">Whether it has evaluated anything with success.</param>
    public Extra? Register(RunFiles files, bool hasResults)
    {
        var stored = InputEditions.Read(files);
        InputEdition? latest = stored.All.Find(edition => edition.Id == stored.Latest);
        if (latest?.Id == Present.Id)
        {
            return stored.MarkOf(Present);
        }

        if (latest != null && hasResults)
        {
            files.Listener.Say(
                $"Note: {Changed(latest)} since the run's last session, so its front will mix the results of both. "
                    + $"{Advice} For a front of the new inputs alone, start a new run."
            );
        }

        IEnumerable<InputEdition> inherited = (Manifest.TryRead(files)?.From ?? []).SelectMany(path =>
            InputEditions.Read(RunFiles.At(path, files.Listener)).All
        );
        IEnumerable<InputEdition> all = hasResults ? [.. stored.All, Present] : [Present, .. inherited];
        var editions = new InputEditions([.. all.DistinctBy(edition => edition.Id)], Present.Id);
        editions.Write(files);
        return editions.MarkOf(Present);
    }

    /// <summary>The results of another run, each with its edition if any of those is not the present one.</summary>
    public List<StartPoint> Inherited(List<StartPoint> starts, RunFiles earlier)
    {
        var editions = InputEditions.Read(earlier);
        if (
            editions.All.Find(edition => edition.Id != Present.Id) is not { } other
            || starts.TrueForAll(start => start.F == null)
        )
        {
            return starts;
        }

        earlier.Listener.Say(
            $"Note: {Changed(other)} since results in {earlier.Folder} were computed, so the front will mix the "
                + $"results of both. {Advice} 'hpcmopso evaluate' runs that front's designs again."
        );
        return starts.ConvertAll(start =>
            start.F == null ? start : start with { Extras = editions.Marked(start.Extras) }
        );
    }

    /// <summary>Files are copied for each task, so an edit takes effect at once.</summary>
    public void NoticeEditsSinceStart()
    {
        IEnumerable<string> inMemory = solver.Templates.Select(template => template.Name);
        if (EditionOf(solver).ChangesSince(Present).Except(inMemory).ToArray() is [_, ..] changed)
        {
            solver.Listener.Say(
                $"Note: {Quote.List(changed)} changed during this session, so its results may not be alike."
            );
        }
    }

    private static InputEdition EditionOf(Solver solver)
    {
        var digests = new SortedDictionary<string, string>(StringComparer.Ordinal)
        {
            ["the command"] = DigestOf(
                string.Join('\n', solver.Steps.Select(step => string.Join('\t', step.Command.Written)))
            ),
            ["[cases]"] = DigestOf(solver.Cases.Summary),
        };
        IEnumerable<(string Name, string Source)> files =
        [
            .. solver
                .Steps.SelectMany(step => step.Command.LocalFiles)
                .Select(name => (name, Path.Combine(solver.Folder, name))),
            .. solver
                .Files.Where(file => !file.IsFolder && !file.Name.Contains("__pycache__"))
                .Select(file => (file.Name, file.Source)),
            .. solver.Templates.Select(template => (template.Name, template.Source)),
        ];
        foreach ((string name, string source) in files)
        {
            digests[name] = DigestOfFile(source);
        }

        return new InputEdition(digests);
    }

    private static string DigestOf(string text) => $"{XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(text)):x16}";

    /// <summary>One of no length may be a pipe, which is left unread.</summary>
    private static string DigestOfFile(string path)
    {
        try
        {
            var info = new FileInfo(File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path);
            if (info.Length is 0 or > LargestRead)
            {
                return info.Length == 0 ? "empty" : $"{info.Length} bytes of {info.LastWriteTimeUtc:s}";
            }

            using FileStream file = DurableFile.OpenShared(path);
            var hash = new XxHash3();
            hash.Append(file);
            return $"{hash.GetCurrentHashAsUInt64():x16}";
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return "unreadable";
        }
    }

    private string Changed(InputEdition earlier) => $"{Quote.List(Present.ChangesSince(earlier))} changed";
}
