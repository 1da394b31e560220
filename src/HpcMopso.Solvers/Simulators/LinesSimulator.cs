using HpcMopso.Storage;
using HpcMopso.Studies.ProblemFiles;
using HpcMopso.Studies.Text;

namespace HpcMopso.Solvers.Simulators;

/// <summary>
/// The protocol of MOEA Framework and Borg: a long-lived child answers each line with a line. After any fault it is
/// replaced. Answers carry no id, so a stray line of numbers only shows later, as one line too many.
/// </summary>
internal sealed class LinesSimulator(Solver solver, string path, StrayAnswers strays, Action<string>? trace)
    : ISimulator,
        IDisposable
{
    private const string Advice = "anything but answers belongs on stderr";
    private static readonly TimeSpan s_leastDrain = TimeSpan.FromSeconds(1);
    private readonly WorkFolder _folder = new(path);

    // What the present child was asked, and what was taken for its answers.
    private readonly List<(Job Job, Extra[] Answer)> _answers = [];
    private LinesChild? _child;
    private bool _prepared;

    public Extra[] Evaluate(Job job, CancellationToken cancellation)
    {
        try
        {
            RequireSilence(TimeSpan.Zero, cancellation);
            return strays.HaveShown ? OnlyAnswer(AskAlone(job, cancellation)) : Ask(job, cancellation);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public void Finish() => _child?.Finish();

    public void Close(TimeSpan grace, CancellationToken cancellation)
    {
        if (_child != null)
        {
            Audit(_child.Drain(grace + (2 * _child.Slowest), cancellation), cancellation);
        }

        _child?.Wait(cancellation.IsCancellationRequested ? grace : TimeSpan.Zero);
        Dispose();
    }

    public void Dispose()
    {
        _child?.Dispose();
        _child = null;
        _answers.Clear();
    }

    private static Extra[] OnlyAnswer(List<Extra[]> answers) =>
        answers is [var only]
            ? only
            : throw new SimulatorException(
                $"the program wrote {answers.Count} answers for one point; {Advice}",
                Fault.Protocol
            );

    private Extra[] Ask(Job job, CancellationToken cancellation)
    {
        if (_child == null || _child.HasExited)
        {
            Dispose();
            _child = Start();
        }

        Extra[] answer = Exchange(_child, job, cancellation);
        _answers.Add((job, answer));
        RequireSilence(_child.Doubt, cancellation);
        return answer;
    }

    /// <summary>Every answer that a new child gives to this one point before it ends.</summary>
    private List<Extra[]> AskAlone(Job job, CancellationToken cancellation)
    {
        using LinesChild child = Start();
        Extra[] first = Exchange(child, job, cancellation);
        TimeSpan wait = solver.Timeout == Timeout.InfiniteTimeSpan ? TimeSpan.MaxValue : solver.Timeout;
        List<string> rest = child.Drain(wait, cancellation);
        cancellation.ThrowIfCancellationRequested();
        return [first, .. AnswersAmong(rest)];
    }

    /// <summary>The folder is kept across restarts and sittings.</summary>
    private LinesChild Start()
    {
        if (!_prepared)
        {
            _folder.Prepare(solver, fresh: false);
        }

        _prepared = true;
        trace?.Invoke($"started:  {string.Join(' ', solver.Command.Words().Select(ShellWord.Of))}");
        return new LinesChild(solver, _folder);
    }

    private Extra[] Exchange(LinesChild child, Job job, CancellationToken cancellation)
    {
        string request = string.Join(' ', solver.Inputs.Words(job.X));
        trace?.Invoke($"sent:     {request}");
        string answer = child.Exchange(request, cancellation);
        trace?.Invoke($"received: {answer}");
        return Answers.Parse(solver, answer, Answers.Words(answer));
    }

    private void RequireSilence(TimeSpan wait, CancellationToken cancellation)
    {
        if (_child?.Unasked(wait, cancellation) is not { } stray)
        {
            return;
        }

        Audit([stray, .. _child.Drain(s_leastDrain + (2 * _child.Slowest), cancellation)], cancellation);
        throw new SimulatorException(
            $"the program wrote {Quote.Of(stray)} when no answer was due; {Advice}",
            Fault.Protocol
        );
    }

    private IEnumerable<Extra[]> AnswersAmong(List<string> lines) =>
        lines.Select(line => Answers.TryParse(solver, line)).OfType<Extra[]>();

    private void Audit(List<string> surplusLines, CancellationToken cancellation)
    {
        Extra[][] surplus = [.. AnswersAmong(surplusLines)];
        if (surplus.Length == 0 || _answers.Count == 0)
        {
            return;
        }

        (Job Job, Extra[] Answer)[] taken = [.. _answers];
        Dispose();
        strays.Trace(taken, surplus, job => AskAlone(job, cancellation));
    }
}
