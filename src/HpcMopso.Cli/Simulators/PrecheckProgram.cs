using HpcMopso.Cli.Text;

namespace HpcMopso.Cli.Simulators;

/// <summary>A problem file's precheck: a program that answers each line of variables with a violation.</summary>
internal sealed class PrecheckProgram : IDisposable
{
    private ProblemFile? _file;
    private LinesSimulator? _child;
    private CancellationToken _cancellation;

    /// <summary>It shares the timeout, retries and files of the problem's own program.</summary>
    public void Describe(ProblemFile file, CommandLine command)
    {
        string output = Names.Unused("violation", file.Problem.Names, "precheck_");
        _file = file with { Problem = new Problem(file.Problem.Variables, [new(output)]), Command = command };
    }

    /// <summary>Lets it run under a work folder, until it is disposed of.</summary>
    public PrecheckProgram Open(string work, CancellationToken cancellation)
    {
        _child = new LinesSimulator(_file!, Path.Join(work, "precheck"), trace: null);
        _cancellation = cancellation;
        return this;
    }

    public void Check(ReadOnlySpan<double> x, Span<double> violations)
    {
        int width = _file!.Problem.Variables.Count;
        for (int row = 0; row < violations.Length; row++)
        {
            violations[row] = Violation(x.Slice(row * width, width).ToArray());
        }
    }

    public void Dispose()
    {
        _child?.Finish();
        _child?.Close(TimeSpan.FromSeconds(1));
    }

    /// <summary>A check that does not work stops the run. Taking it for a rejection would hide the fault.</summary>
    private double Violation(double[] x)
    {
        for (int retriesLeft = _file!.Retries; ; retriesLeft--)
        {
            try
            {
                return _child!.Evaluate(id: 0, x, _cancellation).Values[0];
            }
            catch (SimulatorException fault)
            {
                _cancellation.ThrowIfCancellationRequested();
                if (retriesLeft == 0)
                {
                    throw new IOException($"the precheck failed: {fault.Message}", fault);
                }
            }
        }
    }
}
