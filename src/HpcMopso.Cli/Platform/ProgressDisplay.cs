using System.Diagnostics;
using Spectre.Console;

namespace HpcMopso.Cli.Platform;

/// <summary>
/// A bar on a terminal. Elsewhere a plain line now and then, ever more rarely. One thread at a time may update it.
/// </summary>
internal sealed class ProgressDisplay(long start, long? total, ProgressTask? bar)
{
    private readonly long _began = Stopwatch.GetTimestamp();
    private double _next = bar == null ? 2 : 0;

    public static T Show<T>(long start, long? total, bool quiet, Func<ProgressDisplay, T> work)
    {
        if (quiet || !Terminal.IsInteractive)
        {
            return work(new ProgressDisplay(start, total, null) { _next = quiet ? double.PositiveInfinity : 2 });
        }

        Terminal.Live = Terminal.CreateConsole();
        try
        {
            ProgressColumn[] columns =
            [
                new ProgressBarColumn { Width = 20 },
                new TaskDescriptionColumn { Alignment = Justify.Left },
            ];
            return Terminal
                .Live.Progress()
                .AutoClear(true)
                .Columns(columns)
                .Start(context =>
                {
                    ProgressTask bar = context
                        .AddTask("starting", maxValue: total ?? 1)
                        .IsIndeterminate(total == null)
                        .Value(start);
                    return work(new ProgressDisplay(start, total, bar));
                });
        }
        finally
        {
            Terminal.Live = null;
        }
    }

    public void Update<TState>(long done, TState state, Func<TState, string> describe)
    {
        double seconds = Stopwatch.GetElapsedTime(_began).TotalSeconds;
        if (seconds < _next)
        {
            return;
        }

        _next = bar == null ? Math.Min(2 * seconds, seconds + 600) : seconds + 0.05;
        string left =
            total is { } end && done > start ? $", {Duration(seconds * (end - done) / (done - start))} left" : "";
        string text = $"{done}{(total == null ? "" : $"/{total}")} {describe(state)}{left}";
        if (bar == null)
        {
            Terminal.Say(text);
        }
        else
        {
            bar.Description = text;
            bar.Value = total == null ? 0 : done;
        }
    }

    private static string Duration(double seconds) =>
        seconds switch
        {
            < 100 => $"{seconds:0} s",
            < 6000 => $"{seconds / 60:0} min",
            _ => $"{seconds / 3600:0.0} h",
        };
}
