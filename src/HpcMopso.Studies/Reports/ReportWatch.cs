using System.Diagnostics;
using HpcMopso.Storage.Hosts;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.Tables;

namespace HpcMopso.Studies.Reports;

/// <summary>Writes the page of some runs again whenever they have news, until they end.</summary>
internal sealed class ReportWatch(TableRequest[] requests, string path, CancellationToken cancellation)
{
    /// <summary>Writing the page takes at most one part in this many of the time.</summary>
    private const int Parts = 5;
    private static readonly TimeSpan s_poll = TimeSpan.FromSeconds(1);

    /// <summary>
    /// It is written this often even with no news, so that an older page shows that its watcher has gone.
    /// </summary>
    private static readonly TimeSpan s_longestSilence = TimeSpan.FromSeconds(30);
    private readonly IListener _listener = requests[0].Listener;
    private readonly RunFiles[] _runs = Array.ConvertAll(requests, own => RunFiles.At(own.Path, own.Listener));

    public void Run()
    {
        _listener.Say($"Keeping {path} current until the run ends, or until Ctrl-C.");
        (string? State, long At) shown = (null, 0);
        TimeSpan pause = s_poll;
        while (Array.Exists(_runs, run => run.IsLive) && !cancellation.IsCancellationRequested)
        {
            long began = Stopwatch.GetTimestamp();
            string state = string.Concat(_runs.Select(StateOf));
            if (
                (state != shown.State || Stopwatch.GetElapsedTime(shown.At) > s_longestSilence)
                && TryWrite(s_longestSilence + pause)
            )
            {
                shown = (state, began);
                pause = s_poll + (Stopwatch.GetElapsedTime(began) * (Parts - 1));
            }

            cancellation.WaitHandle.WaitOne(shown.At == began ? pause : s_poll);
        }

        Write(rewrittenWithin: null);
        string ending = cancellation.IsCancellationRequested ? "Stopped watching" : "The run has ended";
        _listener.Say($"{ending}. The report is in {path}");
    }

    private static string StateOf(RunFiles run) =>
        $"{(File.Exists(run.Journal) ? new FileInfo(run.Journal).Length : 0)} "
        + $"{File.GetLastWriteTimeUtc(run.Checkpoint).Ticks} {File.GetLastWriteTimeUtc(run.Session).Ticks} ";

    /// <summary>A run may be between two writes of its own. A fault that lasts shows in the last write.</summary>
    private bool TryWrite(TimeSpan next)
    {
        try
        {
            Write(next.TotalSeconds);
            return true;
        }
        catch (Exception error) when (error is InvalidDataException or FileNotFoundException)
        {
            return false;
        }
    }

    /// <summary>A run writes the same page as it ends, so this one is drafted under a name of its own.</summary>
    private void Write(double? rewrittenWithin)
    {
        string draft = $"{path}.{Environment.ProcessId}";
        FrontReport.Write(Comparison.Of(Array.ConvertAll(requests, PageFront.Read)), draft, rewrittenWithin);
        IHost.Current.Rename(draft, path);
    }
}
