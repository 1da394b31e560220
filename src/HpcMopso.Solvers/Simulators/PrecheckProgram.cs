using HpcMopso.Solvers.Tasks;
using HpcMopso.Studies.ProblemFiles;

namespace HpcMopso.Solvers.Simulators;

/// <summary>
/// A problem file's precheck: a program that answers each line of variables with a violation. The problem uses it until
/// it is disposed of.
/// </summary>
internal sealed class PrecheckProgram : IDisposable
{
    private readonly ProblemFile _file;
    private readonly LinesSimulator _child;
    private readonly CancellationToken _cancellation;

    private PrecheckProgram(ProblemFile file, string work, CancellationToken cancellation)
    {
        _file = file;
        _child = new LinesSimulator(
            file.Precheck!,
            Path.GetFullPath(Path.Join(work, "precheck")),
            new StrayAnswers(),
            trace: null
        );
        _cancellation = cancellation;
        file.Checks.Program = Violation;
    }

    /// <summary>Null if there is no such program.</summary>
    public static PrecheckProgram? Open(ProblemFile? file, string work, CancellationToken cancellation) =>
        file?.Precheck == null ? null : new PrecheckProgram(file, work, cancellation);

    public void Dispose()
    {
        _file.Checks.Program = null;
        _child.Finish();
        _child.Close(TimeSpan.FromSeconds(1), new CancellationToken(canceled: true));
    }

    /// <summary>A check that does not work stops the run. Taking it for a rejection would hide the fault.</summary>
    private double Violation(double[] x)
    {
        for (int retriesLeft = _file.Precheck!.Retries; ; retriesLeft--)
        {
            try
            {
                return _child.Evaluate(new Job(0, x), _cancellation)[0].Number;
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
