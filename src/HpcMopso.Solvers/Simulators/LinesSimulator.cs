using HpcMopso.Solvers.Tasks;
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
    private static readonly TimeSpan s_leastDrain = TimeSpan.FromSeconds(1);
    private readonly WorkFolder _folder = new(path);

    // What the present child was asked, and what was taken for its answers.
    private readonly List<(Job Job, Extra[] Answer)> _answers = [];
    private LinesChild? _child;
    private bool _prepared;

    public int Worker { get; init; }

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
        answers is [var only] ? only : throw Answers.TooMany(answers.Count);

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
        TimeSpan timeout = solver.Steps[0].Timeout;
        TimeSpan wait = timeout == Timeout.InfiniteTimeSpan ? TimeSpan.MaxValue : timeout;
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
        var numbering = new Numbering(Id: 0, Seed: 1, Case: 0, Worker);
        string[] words = new Placeholders(solver.Quantities).Filled(solver.Steps[0].Command.Words, numbering);
        trace?.Invoke($"started:  {StepRunner.Shown(SolverStep.SoleTitle, words)}");
        return new LinesChild(solver, _folder, words, TaskPreparation.EnvironmentOf(solver, numbering));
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
            $"the program wrote {Quote.Of(stray)} when no answer was due; {Answers.Advice}",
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
