using System.Runtime.InteropServices;
using HpcMopso.Engine;
using HpcMopso.Studies;

namespace HpcMopso.Native;

/// <summary>hpcmopso_optimizer: its life, ask and tell.</summary>
internal sealed unsafe class OptimizerHandle(Optimizer optimizer, TestProblem? builtin) : IDisposable
{
    public Optimizer Optimizer => optimizer;

    public TestProblem? Builtin => builtin;

    /// <summary>Its run folder, if it has one.</summary>
    public Study? Study { get; init; }

    public RunOptions RunOptions { get; set; } = new();

    public OwnedTexts Texts { get; } = new();

    public void Dispose()
    {
        Study?.Dispose();
        optimizer.Dispose();
        Texts.Dispose();
    }

    /// <summary>Makes a handle from a problem handle and an options handle, which may be NULL.</summary>
    public static Status From(
        nint problem,
        nint options,
        nint* optimizer,
        Func<Problem, OptionsHandle, IListener, (Optimizer, Study?)> make
    ) => Call.Read<ProblemHandle>(problem, p =>
        {
            void Publish(OptionsHandle o) => Handles.Publish(optimizer, () =>
                {
                    var said = new NoticeRelay();
                    (Optimizer made, Study? study) = make(p.Build(), o, said);
                    said.Attach(made);
                    return new OptimizerHandle(made, p.Builtin) { Study = study };
                });

            if (options == 0)
            {
                Publish(new OptionsHandle());
            }
            else
            {
                Handles.Use<OptionsHandle>(options, exclusive: false, Publish);
            }
        });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_optimizer_create")]
    public static Status Create(nint problem, nint options, nint* optimizer) =>
        From(problem, options, optimizer, (p, o, said) => (new Optimizer(p, o.Settings, o.StartsFor(p, said)), null));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_optimizer_destroy")]
    public static Status Destroy(nint optimizer) => Call.Destroy<OptimizerHandle>(optimizer);

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_optimizer_sizes")]
    public static Status Sizes(
        nint optimizer,
        nuint* variables,
        nuint* objectives,
        nuint* constraints,
        nuint* swarmSize
    ) => Call.Read<OptimizerHandle>(optimizer, h =>
        {
            Args.PutSizes(h.Optimizer.Problem, variables, objectives, constraints);
            Args.Put(swarmSize, (nuint)h.Optimizer.Settings.SwarmSize!.Value);
        });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_optimizer_seed")]
    public static Status Seed(nint optimizer, ulong* seed) =>
        Call.Read<OptimizerHandle>(optimizer, h => Args.Put(seed, h.Optimizer.Settings.Seed!.Value));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_optimizer_set_limits")]
    public static Status SetLimits(nint optimizer, long evaluations, long stall) =>
        Call.Write<OptimizerHandle>(optimizer, h =>
            h.Optimizer.SetLimits(evaluations == 0 ? null : evaluations, stall == 0 ? null : stall)
        );

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_optimizer_set_budget")]
    public static Status SetBudget(nint optimizer, long evaluations) =>
        Call.Write<OptimizerHandle>(optimizer, h => h.Optimizer.SetLimits(evaluations == 0 ? null : evaluations));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_optimizer_notices")]
    public static Status Notices(nint optimizer, nint* text) =>
        Call.Read<OptimizerHandle>(optimizer, h => Args.Put(text, h.Texts.Of(string.Join('\n', h.Optimizer.Notices))));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_optimizer_progress")]
    public static Status GetProgress(
        nint optimizer,
        long* evaluations,
        long* failures,
        nuint* frontSize,
        nuint* outstanding
    ) => Call.Read<OptimizerHandle>(optimizer, h =>
        {
            Progress progress = h.Optimizer.Progress;
            Args.Put(evaluations, progress.Evaluations);
            Args.Put(failures, progress.Failures);
            Args.Put(frontSize, (nuint)progress.FrontSize);
            Args.Put(outstanding, (nuint)progress.Outstanding);
        });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_optimizer_stop_reason")]
    public static Status GetStopReason(nint optimizer, StopReason* reason) =>
        Call.Read<OptimizerHandle>(optimizer, h => Args.Put(reason, h.Optimizer.StopReason));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_ask")]
    public static Status Ask(nint optimizer, nuint capacity, long* ids, double* x, nuint xLength, nuint* count) =>
        Call.Write<OptimizerHandle>(optimizer, h =>
        {
            Args.Require(count, "count");
            *count = (nuint)h.Optimizer.Ask(Args.Span(ids, capacity, "ids"), Args.Span(x, xLength, "x"));
        });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_tell")]
    public static Status Tell(
        nint optimizer,
        nuint count,
        long* ids,
        double* f,
        nuint fLength,
        double* g,
        nuint gLength
    ) =>
        Call.Write<OptimizerHandle>(optimizer, h =>
            h.Optimizer.Tell(Args.Span(ids, count, "ids"), Args.Span(f, fLength, "f"), Args.Span(g, gLength, "g"))
        );

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_tell_detailed")]
    public static Status TellDetailed(
        nint optimizer,
        nuint count,
        long* ids,
        double* f,
        nuint fLength,
        double* g,
        nuint gLength,
        double* seconds,
        nint* causes,
        double* x,
        nuint xLength
    ) => Call.Write<OptimizerHandle>(optimizer, h =>
        {
            static string? Cause(nint text) => text == 0 ? null : Args.Text((byte*)text, "a cause");
            var reports = new Reports(
                Args.Span(ids, count, "ids"),
                Args.Span(f, fLength, "f"),
                Args.Span(g, gLength, "g")
            )
            {
                X = Args.Span(x, xLength, "x"),
                Seconds = seconds == null ? [] : Args.Span(seconds, count, "seconds"),
                Causes = causes == null ? [] : Array.ConvertAll(Args.Span(causes, count, "causes").ToArray(), Cause),
            };
            h.Optimizer.Tell(reports);
        });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_optimizer_keep_history")]
    public static Status KeepHistory(nint optimizer, long most) =>
        Call.Write<OptimizerHandle>(optimizer, h => h.Optimizer.KeepHistory(most));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_tell_failure")]
    public static Status TellFailure(nint optimizer, long id, byte* cause) =>
        Call.Write<OptimizerHandle>(optimizer, h =>
            h.Optimizer.Fail(id, cause == null ? "no cause was given" : Args.Text(cause, "cause"))
        );

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_release_outstanding")]
    public static Status ReleaseOutstanding(nint optimizer) =>
        Call.Write<OptimizerHandle>(optimizer, h => h.Optimizer.ReleaseOutstanding());
}
