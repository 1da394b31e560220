using System.Diagnostics;
using HpcMopso.Studies.Text;

namespace HpcMopso.Cli.Terminals;

/// <summary>
/// A bar on a terminal. Elsewhere a plain line now and then, ever more rarely. One thread at a time may update it.
/// </summary>
internal sealed class ProgressDisplay : IDisposable
{
    private const int BarWidth = 20;
    private const double FirstLineSeconds = 2;
    private readonly long _began = Stopwatch.GetTimestamp();
    private readonly long _start;
    private readonly long? _total;
    private readonly bool _hasBar;
    private double _next;

    public ProgressDisplay(long start, long? total, bool quiet)
    {
        _start = start;
        _total = total;
        _hasBar = !quiet && Terminal.IsInteractive;
        if (_hasBar)
        {
            Draw(start, "starting");
            return;
        }

        _next = quiet ? double.PositiveInfinity : FirstLineSeconds;
    }

    public void Update<TState>(long done, TState state, Func<TState, string> describe)
    {
        double seconds = Stopwatch.GetElapsedTime(_began).TotalSeconds;
        if (seconds < _next)
        {
            return;
        }

        _next = _hasBar ? seconds + 0.05 : Math.Min(2 * seconds, seconds + 600);
        string left =
            _total is { } end && done > _start
                ? $", {Durations.Format(seconds * (end - done) / (done - _start))} left"
                : "";
        string text = $"{done}{(_total == null ? "" : $"/{_total}")} {describe(state)}{left}";
        if (_hasBar)
        {
            Draw(done, text);
        }
        else
        {
            Terminal.Say(text);
        }
    }

    public void Dispose()
    {
        if (_hasBar)
        {
            Terminal.ShowBar(null);
        }
    }

    private void Draw(long done, string text)
    {
        int filled = (int)Math.Min(BarWidth, BarWidth * (double)done / (_total ?? 1));
        string bar = _total == null ? "" : $"{new string('━', filled).PadRight(BarWidth, '·')} ";
        Terminal.ShowBar(bar + text);
    }
}
