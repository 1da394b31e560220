using HpcMopso.Engine;
using HpcMopso.Engine.Ledger;
using HpcMopso.Searches;

namespace HpcMopso.Storage;

/// <summary>Replaces a recorded run's files by those of a run that was rebuilt from its evaluations.</summary>
internal static class RunRewriter
{
    /// <summary>At every moment, the files hold the whole history or are as they were.</summary>
    public static void Write(string path, RunState run)
    {
        RunLedger ledger = run.Ledger;
        List<Evaluation> history = [.. ledger.Own.All];
        ledger.Own.MoveToJournal(history);
        SearchStamp stamp = run.Active!.Kind.Stamp;
        JournalEntry[] steps =
        [
            new HandoverEntry(stamp),
            .. history.Select(result => new ResultEntry(run.Pending.Issued, result)),
            .. RunRecorder.ReleasedPoints(run),
            .. Revisions(ledger),
            .. run.Pending.LateBelow > 0 ? [new LateEntry(run.Pending.LateBelow)] : Array.Empty<JournalEntry>(),
        ];
        JournalMark mark = JournalMark.OfNewRun() with { Steps = steps.Length };
        var header = new HeaderEntry(
            mark.Run,
            Complete: history.Count == run.Ledger.Evaluations,
            run.Definition,
            stamp
        );
        DurableFile.Replace(JournalFormat.PathFor(path), stream =>
        {
            FileFormat.Journal.WritePreamble(stream);
            using var buffer = new MemoryStream();
            foreach (JournalEntry entry in steps.Prepend(header).Append(LimitsEntry.Of(run.Settings)))
            {
                buffer.SetLength(0);
                JournalFormat.Append(buffer, entry);
                buffer.WriteTo(stream);
            }

            File.Delete(path);
        });
        CheckpointFormat.Replace(path, run, mark);
    }

    private static IEnumerable<JournalEntry> Revisions(RunLedger ledger)
    {
        if (ledger.Given.Added is [_, ..] added)
        {
            yield return new GivenEntry(added);
        }

        if (ledger.Forgotten.Count > 0)
        {
            yield return new ForgottenEntry([.. ledger.Forgotten]);
        }
    }
}
