using System.Runtime.InteropServices;

namespace HpcMopso.Native;

/// <summary>hpcmopso_run and its settings.</summary>
internal static unsafe class RunExports
{
    private const int Continue = 0;
    private const int Finish = 1;

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_run")]
    public static Status Run(
        nint optimizer,
        delegate* unmanaged<nint, nuint, double*, double*, double*, int> evaluate,
        nint user
    ) => Call.Write<OptimizerHandle>(optimizer, h =>
        {
            if (evaluate == null)
            {
                TestProblem builtin = h.Builtin
                    ?? throw new ArgumentException("evaluate is NULL, and the problem is not a built-in one");
                h.Optimizer.Run(batch => builtin.Evaluate(batch.X, batch.F), h.RunOptions);
                return;
            }

            bool finished = false;
            Func<Progress, bool>? progress = h.RunOptions.Callback;
            h.Optimizer.Run(
                Evaluate,
                h.RunOptions with
                {
                    Callback = counts => progress?.Invoke(counts) != false && !finished,
                }
            );

            void Evaluate(Batch batch)
            {
                fixed (
                    double* x = batch.X,
                        f = batch.F,
                        g = batch.G
                )
                {
                    int code = evaluate(user, (nuint)batch.Count, x, f, g);
                    if (code is not (Continue or Finish))
                    {
                        throw new StatusException(Status.CallbackFailed, $"the callback returned {code}");
                    }

                    if (code == Finish)
                    {
                        finished = true;
                    }
                }
            }
        });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_optimizer_set_workers")]
    public static Status SetWorkers(nint optimizer, nuint threads) =>
        Set(optimizer, o => o with { Workers = Positive(threads, "the number of workers", Limits.Workers) });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_optimizer_set_batch_size")]
    public static Status SetBatchSize(nint optimizer, nuint points) =>
        Set(optimizer, o => o with { BatchSize = Positive(points, "the batch size", int.MaxValue) });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_optimizer_set_max_seconds")]
    public static Status SetMaxSeconds(nint optimizer, double seconds) =>
        Set(optimizer, o => o with { TimeLimit = TimeLimit(seconds) });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_optimizer_set_progress")]
    public static Status SetProgress(
        nint optimizer,
        delegate* unmanaged<nint, long, long, nuint, int> progress,
        nint user
    ) =>
        Set(optimizer, o =>
            o with
            {
                Callback =
                    progress == null
                        ? null
                        : p => progress(user, p.Evaluations, p.Failures, (nuint)p.FrontSize) == Continue,
            }
        );

    public static TimeSpan? TimeLimit(double seconds) =>
        seconds switch
        {
            > 1e11 => null,
            >= 0 => TimeSpan.FromSeconds(seconds),
            _ => throw new ArgumentException($"the time limit must not be negative, but is {seconds}"),
        };

    private static int Positive(nuint value, string name, int most) =>
        value > 0 ? Args.Size(value, name, most) : throw new ArgumentException($"{name} must be at least 1");

    private static Status Set(nint optimizer, Func<RunOptions, RunOptions> change) =>
        Call.Write<OptimizerHandle>(optimizer, h => h.RunOptions = change(h.RunOptions));
}
