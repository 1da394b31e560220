using HpcMopso.Engine.Earlier;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.Tables;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Runs;

/// <summary>Hands a table's rows to a run in a folder, live or not.</summary>
/// <param name="files">The run.</param>
/// <param name="source">
/// Its problem file, with any precheck program open; null if it evaluates a program's function.
/// </param>
internal sealed class Delivery(RunFiles files, ProblemSource? source)
{
    private static readonly TimeSpan s_patience = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan s_pause = TimeSpan.FromMilliseconds(50);
    private readonly Letterbox _letterbox = new(files);

    /// <summary>Returns a sentence on what became of them.</summary>
    public string Add(TableRequest request)
    {
        Problem stored = Checkpoint.Read(files.Checkpoint).Result.Problem;
        var matcher = new Matcher(stored, purpose: Purpose.Records) { SkipsInvalid = request.SkipInvalid };
        (NamedTable table, Matched matched) = source?.Read(request, Purpose.Records)
            ?? ProblemSource.Read(request, matcher);
        if (matched.Starts.Count == 0)
        {
            throw new InvalidDataException($"{table.Name} has no row with a design");
        }

        // Only the program that began such a run has its precheck.
        bool canOpen = source != null || !stored.HasPrecheck;
        int news = Rehearse(
            matched.Starts,
            source?.Problem ?? stored.WithPrecheck((_, violations) => violations.Clear())
        );
        string? letter = news > 0 ? _letterbox.Post(matched.Starts) : null;
        DateTime deadline = DateTime.UtcNow + s_patience;
        do
        {
            if (canOpen && _letterbox.Letters.Length > 0 && !files.IsLive)
            {
                DeliverAll();
            }

            Thread.Sleep(File.Exists(letter) ? s_pause : TimeSpan.Zero);
        } while (File.Exists(letter) && DateTime.UtcNow < deadline);

        if (letter == null)
        {
            return "No row is new.";
        }

        if (File.Exists($"{letter}.refused"))
        {
            throw new InvalidDataException(
                $"the run refused {table.Name}, and has taken none of its rows; its own messages say why"
            );
        }

        return File.Exists(letter)
            ? $"{news} rows wait in {files.Inbox}. The run takes them before it hands out its next point."
            : $"Added {news} rows to the run in {files.Folder}.";
    }

    /// <summary>
    /// Adds the rows to a copy of the run, says what the run would say, and returns how many are new.
    /// </summary>
    private int Rehearse(List<StartPoint> rows, Problem problem)
    {
        // A letter is deleted only once the journal has it, so this order misses none.
        List<StartPoint>[] waiting = [.. _letterbox.Letters.Select(ReadIfThere)];
        using Optimizer copy = Storage.RunStore.Shipped.LoadWithHistory(files.Checkpoint, problem);
        Array.ForEach(waiting, letter => copy.Add(letter));
        int said = copy.Notices.Count;
        var before = copy.GetResult().Given.ToHashSet(ReferenceEqualityComparer.Instance);
        copy.Add(rows);
        copy.Notices.Skip(said).ToList().ForEach(files.Listener.Say);
        return copy.GetResult()
            .Given.Count(record => !before.Contains(record) && record.State != EvaluationState.Forgotten);
    }

    private static List<StartPoint> ReadIfThere(string letter)
    {
        try
        {
            return Letterbox.Read(letter);
        }
        catch (FileNotFoundException)
        {
            return [];
        }
    }

    /// <summary>Null if another process has just taken it.</summary>
    private RunFolder? OpenIfFree()
    {
        try
        {
            return RunFolder.Open(files);
        }
        catch (IOException error) when (error is not FileNotFoundException)
        {
            return null;
        }
    }

    private void DeliverAll()
    {
        string earlierEnding = RunView.Read(files).Summary.StopReason;
        using RunFolder? folder = OpenIfFree();
        if (folder == null)
        {
            return;
        }

        using Optimizer optimizer =
            source?.Builtin == null
                ? Checkpoint.Resume(files.Checkpoint, source?.Problem)
                : Checkpoint.Load(files.Checkpoint, source.Problem);
        var session = new Session(files, Manifest.Read(files), optimizer.Progress.Evaluations, maxSeconds: null)
        {
            Extras = source?.Extras,
            WritesReport = File.Exists(files.Report),
        };
        new Letterbox(files with { Listener = new KeptMessages() }).Deliver(optimizer);
        session.End(
            optimizer,
            optimizer.StopReason == StopReason.Running ? earlierEnding : Names.Of(optimizer.StopReason)
        );
    }
}
