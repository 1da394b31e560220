using System.CommandLine;
using HpcMopso.Cli.Terminals;
using HpcMopso.Solvers.Platform;
using HpcMopso.Solvers.Queues;
using HpcMopso.Studies.Runs;
using HpcMopso.Studies.Text;

namespace HpcMopso.Cli.Commands;

/// <summary>The flags for one session, which run and resume share.</summary>
internal sealed class SessionFlags(Command command)
{
    private const double MostSeconds = 1e10;
    private readonly Option<string?> _seconds = command.Flag<string?>(
        "--max-seconds",
        "Start no evaluation after this long: seconds, or a time such as 45m or 8h.",
        "TIME"
    );
    private readonly Option<int?> _workers = command.WholeFlag<int>(
        "--workers",
        "Evaluations at a time; or with cases, cases at a time.",
        "N"
    );
    private readonly Option<bool> _noReport = command.Flag<bool>("--no-report", "Do not write report.html.");
    private readonly Option<bool> _quiet = command.Flag<bool>("--quiet", "Show no progress.");

    // For a program that starts this one: however that ends, its pipe closes.
    private readonly Option<bool> _stopWithStdin = command.Flag<bool>(
        "--stop-with-stdin",
        "Stop, as on Ctrl-C, when stdin ends."
    );

    private readonly Option<bool> _relay = Hidden(
        command.Flag<bool>("--relay", "Have tasks run, over stdout and stdin.")
    );

    /// <summary>Also gives the scheduler that stdout and stdin stand for, if they do.</summary>
    public static Interrupts Interrupts(SessionOptions options, out Relay? relay)
    {
        var interrupts = new Interrupts();
        relay = options.RelaysTasks ? new Relay(Terminal.Send) : null;
        if (options.StopsWithStdin || relay != null)
        {
            interrupts.StopAtEndOf(Console.OpenStandardInput(), relay == null ? null : relay.Hear);
        }

        return interrupts;
    }

    public static void RequireOneQueue(ProblemSource source, SessionOptions options)
    {
        if (options.RelaysTasks && source.File?.Solver?.Queue != null)
        {
            throw new ArgumentException("the problem file has a [queue], so it takes no executor; remove one of them");
        }
    }

    public SessionOptions Read(ParseResult parsed)
    {
        int? workers = parsed.GetValue(_workers);
        if (workers < 1 || workers > Limits.Workers)
        {
            throw new ArgumentException($"--workers must be between 1 and {Limits.Workers}, but is {workers}");
        }

        double? seconds = parsed.GetValue(_seconds) is { } time
            ? Durations.Parse(time)
                ?? throw new ArgumentException(
                    $"--max-seconds takes a time, {Durations.Examples}, but got {Quote.Of(time)}"
                )
            : null;
        if (seconds is not (null or (>= 0 and <= MostSeconds)))
        {
            throw new ArgumentException($"--max-seconds must be between 0 and 1e10, but is {seconds}");
        }

        return new SessionOptions(seconds, workers, Report: !parsed.GetValue(_noReport), Quiet: parsed.GetValue(_quiet))
        {
            StopsWithStdin = parsed.GetValue(_stopWithStdin),
            RelaysTasks = parsed.GetValue(_relay),
        };
    }

    private static Option<bool> Hidden(Option<bool> flag)
    {
        flag.Hidden = true;
        return flag;
    }
}
