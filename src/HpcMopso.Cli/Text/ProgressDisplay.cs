using System.Diagnostics;
using HpcMopso.Cli.Platform;

namespace HpcMopso.Cli.Text;

/// <summary>
/// A bar on a terminal. Elsewhere a plain line now and then, ever more rarely. One thread at a time may update it.
/// </summary>
internal sealed class ProgressDisplay(long start, long? total, bool hasBar)
{
    private const int BarWidth = 20;
    private readonly long _began = Stopwatch.GetTimestamp();
    private double _next = hasBar ? 0 : 2;

    public static T Show<T>(long start, long? total, bool quiet, Func<ProgressDisplay, T> work)
    {
        if (quiet || !Terminal.IsInteractive)
        {
            return work(new ProgressDisplay(start, total, false) { _next = quiet ? double.PositiveInfinity : 2 });
        }

        try
        {
            var display = new ProgressDisplay(start, total, hasBar: true);
            display.Draw(start, "starting");
            return work(display);
        }
        finally
        {
            Terminal.ShowBar(null);
        }
    }

    public void Update<TState>(long done, TState state, Func<TState, string> describe)
    {
        double seconds = Stopwatch.GetElapsedTime(_began).TotalSeconds;
        if (seconds < _next)
        {
            return;
        }

        _next = hasBar ? seconds + 0.05 : Math.Min(2 * seconds, seconds + 600);
        string left =
            total is { } end && done > start
                ? $", {Durations.Format(seconds * (end - done) / (done - start))} left"
                : "";
        string text = $"{done}{(total == null ? "" : $"/{total}")} {describe(state)}{left}";
        if (hasBar)
        {
            Draw(done, text);
        }
        else
        {
            Terminal.Say(text);
        }
    }

    private void Draw(long done, string text)
    {
        int filled = (int)Math.Min(BarWidth, BarWidth * (double)done / (total ?? 1));
        string bar = total == null ? "" : $"{new string('━', filled).PadRight(BarWidth, '·')} ";
        Terminal.ShowBar(bar + text);
    }
}
