using System.CommandLine;

namespace HpcMopso.Cli;

/// <summary>The flags that run and resume share. None of them changes a point in synchronous mode.</summary>
internal sealed class SessionFlags(Command command)
{
    private readonly Option<long?> _evaluations = command.Flag<long?>("--evals", "The exact total of evaluations. A new run with no other limit gets 10000.", "TOTAL");
    private readonly Option<double?> _seconds = command.Flag<double?>("--max-seconds", "Start no evaluation after this long.", "S");
    private readonly Option<long?> _stall = command.Flag<long?>("--stall-evals", "Stop when the front has not advanced for this many evaluations.", "N");
    private readonly Option<int?> _workers = command.Flag<int?>("--workers", "Evaluations at a time.", "N");
    private readonly Option<bool> _noReport = command.Flag<bool>("--no-report", "Do not write report.html.");
    private readonly Option<bool> _quiet = command.Flag<bool>("--quiet", "Show no progress.");

    public SessionOptions Read(ParseResult parsed)
    {
        var options = new SessionOptions(
            parsed.GetValue(_evaluations), parsed.GetValue(_stall), parsed.GetValue(_seconds), parsed.GetValue(_workers), !parsed.GetValue(_noReport), parsed.GetValue(_quiet));
        new Settings { Evaluations = options.Evaluations, StallEvaluations = options.StallEvaluations }.Resolve();
        return options.Workers < 1 || options.Workers > Limits.Workers ? throw new ArgumentException($"--workers must be between 1 and {Limits.Workers}, but is {options.Workers}")
            : options.MaxSeconds is not (null or (>= 0 and <= 1e10)) ? throw new ArgumentException($"--max-seconds must be between 0 and 1e10, but is {options.MaxSeconds}")
            : options;
    }
}
