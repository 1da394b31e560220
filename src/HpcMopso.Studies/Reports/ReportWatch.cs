using System.Diagnostics;
using HpcMopso.Storage.Hosts;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.Tables;

namespace HpcMopso.Studies.Reports;

/// <summary>Writes a run's page again whenever it has new results, until the run ends.</summary>
internal sealed class ReportWatch(TableRequest request, string path, CancellationToken cancellation)
{
    /// <summary>Writing the page takes at most one part in this many of the time.</summary>
    private const int Parts = 5;
    private static readonly TimeSpan s_poll = TimeSpan.FromSeconds(1);
    private readonly RunFiles _files = RunFiles.At(request.Path, request.Listener);

    public void Run()
    {
        request.Listener.Say($"Keeping {path} current until the run ends, or until Ctrl-C.");
        (long, DateTime)? shown = null;
        while (_files.IsLive && !cancellation.IsCancellationRequested)
        {
            var clock = Stopwatch.StartNew();
            (long, DateTime) state = State();
            shown = state == shown || TryWrite() ? state : shown;
            cancellation.WaitHandle.WaitOne(s_poll + (clock.Elapsed * (Parts - 1)));
        }

        Write(isWatched: false);
        string ending = cancellation.IsCancellationRequested ? "Stopped watching" : "The run has ended";
        request.Listener.Say($"{ending}. The report is in {path}");
    }

    private (long, DateTime) State() =>
        (
            File.Exists(_files.Journal) ? new FileInfo(_files.Journal).Length : 0,
            File.GetLastWriteTimeUtc(_files.Checkpoint)
        );

    /// <summary>The run may be between two writes of its own. A fault that lasts shows in the last write.</summary>
    private bool TryWrite()
    {
        try
        {
            Write(isWatched: true);
            return true;
        }
        catch (Exception error) when (error is InvalidDataException or FileNotFoundException)
        {
            return false;
        }
    }

    /// <summary>The run writes the same page as it ends, so this one is drafted under a name of its own.</summary>
    private void Write(bool isWatched)
    {
        string draft = $"{path}.{Environment.ProcessId}";
        FrontReport.Write(PageFront.Of(FrontTable.Read(request)), draft, isWatched);
        IHost.Current.Rename(draft, path);
    }
}
