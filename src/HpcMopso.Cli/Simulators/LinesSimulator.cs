using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text;
using HpcMopso.Cli.Platform;
using HpcMopso.Cli.Text;
using HpcMopso.Storage;

namespace HpcMopso.Cli.Simulators;

/// <summary>
/// The protocol of MOEA Framework and Borg: a long-lived child answers each line with a line. After any fault it is
/// replaced.
/// </summary>
internal sealed class LinesSimulator(ProblemFile file, string folder, Action<string>? trace) : ISimulator, IDisposable
{
    private const string FlushHint =
        "the program must flush its output after each line, as with print(..., flush=True) or fflush(stdout)";
    private static readonly TimeSpan s_patience = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan s_grace = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan s_poll = TimeSpan.FromMilliseconds(200);
    private static int s_hintSettled;
    private Child? _child;
    private Transcript? _lines;
    private bool _prepared;
    private bool _answered;

    public Answer Evaluate(long id, double[] x, CancellationToken cancellation)
    {
        try
        {
            if (_child == null || _child.HasExited)
            {
                Start();
            }

            if (_lines!.Next(TimeSpan.Zero, cancellation) is { } stray)
            {
                throw new SimulatorException(
                    $"the program wrote {Quote.Of(stray)} when no answer was due; anything but answers belongs on "
                        + "stderr",
                    breaksProtocol: true
                );
            }

            string request = string.Join(
                ' ',
                file.Problem.Variables.Select((variable, k) => Numbers.Format(variable, x[k]))
            );
            trace?.Invoke($"sent:     {request}");
            _ = Send(_child!.Input, request);
            string answer = Receive(cancellation);
            trace?.Invoke($"received: {answer}");
            _answered = true;
            s_hintSettled = 1;
            return Answers.Parse(file, answer, Answers.Words(answer));
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public void Finish() => _child?.Input.Dispose();

    public void Close(TimeSpan grace)
    {
        _child?.Wait(grace, CancellationToken.None);
        Dispose();
    }

    public void Dispose()
    {
        _lines?.Dispose();
        _child?.Dispose();
        _child = null;
        _lines = null;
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

    private static SimulatorException Silenced(Child child, string? fault, CancellationToken cancellation)
    {
        if (fault != null)
        {
            return new SimulatorException(fault, breaksProtocol: true);
        }

        string ending = child.Wait(s_grace, cancellation) ? child.Ending : "closed its output";
        return new SimulatorException($"the program {ending} and gave no answer", breaksProtocol: false);
    }

    /// <summary>The folder is kept across restarts and sittings.</summary>
    private void Start()
    {
        Dispose();
        if (!_prepared)
        {
            Child.Prepare(file, folder, fresh: false);
        }

        trace?.Invoke($"started:  {string.Join(' ', file.Command.Words().Select(ShellWord.Of))}");
        _prepared = true;
        _child = new Child(file, folder, file.Command.Words(), piped: true);
        _lines = new Transcript(_child.Output);
    }

    private string Receive(CancellationToken cancellation)
    {
        var clock = Stopwatch.StartNew();
        bool limited = file.Timeout != Timeout.InfiniteTimeSpan;
        while (!limited || clock.Elapsed < file.Timeout)
        {
            bool exited = _child!.HasExited;
            long ticks = limited ? Math.Clamp((file.Timeout - clock.Elapsed).Ticks, 0, s_poll.Ticks) : s_poll.Ticks;
            if (_lines!.Next(TimeSpan.FromTicks(ticks), cancellation) is { } line)
            {
                return line;
            }

            if (exited || _lines.Ended)
            {
                throw Silenced(_child, _lines.Fault, cancellation);
            }

            if (clock.Elapsed > s_patience && Interlocked.Exchange(ref s_hintSettled, 1) == 0)
            {
                Terminal.Say(
                    $"No answer yet after {s_patience.TotalSeconds} s. If an evaluation should be quicker: {FlushHint}."
                );
            }
        }

        throw SimulatorException.TimedOut(file, _answered ? "" : $"; {FlushHint}");
    }

    /// <summary>The child's non-blank lines, read on a thread of their own.</summary>
    private sealed class Transcript : IDisposable
    {
        private readonly BlockingCollection<string> _lines = new(boundedCapacity: 4);

        public Transcript(Stream output) => new Thread(() => Read(output), 256 << 10) { IsBackground = true }.Start();

        public bool Ended => _lines.IsCompleted;

        public string? Fault { get; private set; }

        public string? Next(TimeSpan wait, CancellationToken cancellation) =>
            _lines.TryTake(out string? line, (int)Math.Ceiling(wait.TotalMilliseconds), cancellation) ? line : null;

        public void Dispose() => _lines.CompleteAdding();

        private void Read(Stream output)
        {
            try
            {
                using var reader = new LineReader("the program's output", output, [], Encoding.UTF8);
                while (reader.ReadLine() is { } line)
                {
                    // A child that dies in mid-line may have cut its last number short.
                    if (!reader.LineWasEnded)
                    {
                        Fault = $"the program's output ended in the middle of the line {Quote.Of(line)}";
                    }
                    else if (!string.IsNullOrWhiteSpace(line))
                    {
                        _lines.Add(line);
                    }
                }
            }
            catch (Exception error) when (error is IOException or InvalidDataException or InvalidOperationException)
            {
                Fault = error.Message;
            }

            _lines.CompleteAdding();
        }
    }
}
