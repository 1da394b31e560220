using System.CommandLine;
using HpcMopso.Solvers.Platform;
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
    private readonly Option<int?> _workers = command.WholeFlag<int>("--workers", "Evaluations at a time.", "N");
    private readonly Option<bool> _noReport = command.Flag<bool>("--no-report", "Do not write report.html.");
    private readonly Option<bool> _quiet = command.Flag<bool>("--quiet", "Show no progress.");

    // For a program that starts this one: however that ends, its pipe closes.
    private readonly Option<bool> _stopWithStdin = command.Flag<bool>(
        "--stop-with-stdin",
        "Stop, as on Ctrl-C, when stdin ends."
    );

    public static Interrupts Interrupts(SessionOptions options)
    {
        var interrupts = new Interrupts();
        if (options.StopsWithStdin)
        {
            interrupts.StopAtEndOf(Console.OpenStandardInput());
        }

        return interrupts;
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
        };
    }
}
