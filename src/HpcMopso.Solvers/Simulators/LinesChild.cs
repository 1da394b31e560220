using System.Diagnostics;
using System.Text;
using HpcMopso.Solvers.Platform;
using HpcMopso.Solvers.Tasks;
using HpcMopso.Studies.ProblemFiles;

namespace HpcMopso.Solvers.Simulators;

/// <summary>One process that answers lines with lines.</summary>
internal sealed class LinesChild : IDisposable
{
    private const string FlushHint =
        "the program must flush its output after each line, as with print(..., flush=True) or fflush(stdout)";
    private const int MostSurplus = 1000;
    private static readonly TimeSpan s_patience = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan s_grace = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan s_shortestPoll = TimeSpan.FromMilliseconds(1);
    private static readonly TimeSpan s_longestPoll = TimeSpan.FromMilliseconds(200);
    private static int s_hintGiven;
    private static bool s_everAnswered;
    private readonly Solver _solver;
    private readonly WorkFolder _folder;
    private readonly Child _child;
    private readonly Transcript _lines;
    private bool _answered;

    public LinesChild(Solver solver, WorkFolder folder, string[] words, Dictionary<string, string> environment)
    {
        _solver = solver;
        _folder = folder;
        var launch = new Launch(words, folder.Path, Piped: true, Input: null, solver.Listener)
        {
            Environment = environment,
        };
        _child = new Child(launch, solver.Grace);
        _lines = new Transcript(_child.Output);
    }

    public bool HasExited => _child.HasExited;

    /// <summary>The longest that it has taken to answer.</summary>
    public TimeSpan Slowest { get; private set; }

    /// <summary>
    /// How long to watch for another line before the last is believed. If a request lay unread until just before its
    /// answer came, that may be the answer to the request before, and the true one is then as long in coming.
    /// </summary>
    public TimeSpan Doubt { get; private set; }

    public string Exchange(string request, CancellationToken cancellation)
    {
        _ = Send(_child.Input, request);
        var clock = Stopwatch.StartNew();
        string answer = Receive(clock, out TimeSpan unread, cancellation);
        TimeSpan took = clock.Elapsed;
        bool cameTooSoon = _answered && unread > took / 2;
        Doubt = cameTooSoon ? 2 * took : TimeSpan.Zero;
        Slowest = took > Slowest ? took : Slowest;
        _answered = true;
        s_everAnswered = true;
        return answer;
    }

    /// <summary>A line that comes although none is due.</summary>
    public string? Unasked(TimeSpan wait, CancellationToken cancellation) =>
        _lines.Next(wait < TimeSpan.FromDays(1) ? wait : TimeSpan.FromDays(1), cancellation);

    /// <summary>Asks it to end.</summary>
    public void Finish() => _child.Input.Dispose();

    /// <summary>Asks it to end, and returns what it writes until it does or the time is up.</summary>
    public List<string> Drain(TimeSpan wait, CancellationToken cancellation)
    {
        Finish();
        var lines = new List<string>();
        var clock = Stopwatch.StartNew();
        while (lines.Count < MostSurplus && clock.Elapsed < wait && !cancellation.IsCancellationRequested)
        {
            bool exited = _child.HasExited;
            if (_lines.Next(s_longestPoll, CancellationToken.None) is { } line)
            {
                lines.Add(line);
            }
            else if (exited || (_lines.Ended && _child.Wait(s_longestPoll, CancellationToken.None)))
            {
                break;
            }
        }

        return lines;
    }

    public void Wait(TimeSpan grace) => _child.Wait(grace, CancellationToken.None);

    public void Dispose()
    {
        _lines.Dispose();
        _child.Dispose();
    }

    /// <summary>
    /// It does not wait, so a child that never reads runs into the timeout; one that is gone shows as the end of its
    /// output.
    /// </summary>
    private static async Task Send(Stream input, string request)
    {
        try
        {
            await input.WriteAsync(Encoding.UTF8.GetBytes($"{request}\n")).ConfigureAwait(false);
        }
        catch (Exception error) when (error is IOException or ObjectDisposedException) { }
    }

    private string Receive(Stopwatch clock, out TimeSpan unread, CancellationToken cancellation)
    {
        unread = TimeSpan.Zero;
        SolverStep step = _solver.Steps[0];
        while (step.Timeout == Timeout.InfiniteTimeSpan || clock.Elapsed < step.Timeout)
        {
            bool exited = _child.HasExited;
            long poll = Math.Clamp(clock.Elapsed.Ticks / 4, s_shortestPoll.Ticks, s_longestPoll.Ticks);
            if (_lines.Next(exited ? s_longestPoll : TimeSpan.FromTicks(poll), cancellation) is { } line)
            {
                return line;
            }

            if (exited || _lines.Ended)
            {
                throw Silenced(cancellation);
            }

            unread = _child.HasUnreadInput ? clock.Elapsed : unread;
            if (!s_everAnswered && clock.Elapsed > s_patience && Interlocked.Exchange(ref s_hintGiven, 1) == 0)
            {
                _solver.Listener.Say(
                    $"No answer yet after {s_patience.TotalSeconds} s. If an evaluation should be quicker: {FlushHint}."
                );
            }
        }

        throw SimulatorException.TimedOut(
            step.Title,
            step.Timeout,
            _folder.LastWords() + (s_everAnswered ? "" : $"; {FlushHint}")
        );
    }

    private SimulatorException Silenced(CancellationToken cancellation)
    {
        if (_lines.Fault != null)
        {
            return new SimulatorException(_lines.Fault, Fault.Protocol);
        }

        return _child.Wait(s_grace, cancellation)
            ? SimulatorException.Ended(SolverStep.SoleTitle, _child.Ending, _folder, "gave no answer")
            : new SimulatorException("the program closed its output and gave no answer", Fault.Crash);
    }
}
