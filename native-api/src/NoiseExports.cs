using System.Runtime.InteropServices;
using HpcMopso.Engine;

namespace HpcMopso.Native;

/// <summary>Seeds for solvers, and how sure a noisy run is of its result.</summary>
internal static unsafe class NoiseExports
{
    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_seeds")]
    public static Status Seeds(ulong runSeed, nuint count, long* ids, long* seeds) =>
        Call.Guard(() =>
        {
            long[] own = Args.Span(ids, count, "ids").ToArray();
            Args.CopyOut(Array.ConvertAll(own, id => (long)EvaluationSeeds.Of(runSeed, id)), seeds, count, "seeds");
        });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_result_is_noisy")]
    public static Status IsNoisy(nint result, int* noisy) =>
        Call.Read<ResultHandle>(result, h => Args.Put(noisy, h.Result.Uncertainty == null ? 0 : 1));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_result_f_error")]
    public static Status FError(nint result, double* errors, nuint length) =>
        Call.Read<ResultHandle>(result, h => Args.CopyOut(UncertaintyOf(h).FError, errors, length, "errors"));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_result_g_error")]
    public static Status GError(nint result, double* errors, nuint length) =>
        Call.Read<ResultHandle>(result, h => Args.CopyOut(UncertaintyOf(h).GError, errors, length, "errors"));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_result_repeats")]
    public static Status Repeats(nint result, long* repeats, nuint rows) =>
        Call.Read<ResultHandle>(result, h => Args.CopyOut(UncertaintyOf(h).Repeats, repeats, rows, "repeats"));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_result_feasible_chance")]
    public static Status FeasibleChance(nint result, double* chances, nuint rows) =>
        Call.Read<ResultHandle>(result, h => Args.CopyOut(UncertaintyOf(h).FeasibleChance, chances, rows, "chances"));

    private static Uncertainty UncertaintyOf(ResultHandle handle) =>
        handle.Result.Uncertainty
        ?? throw new InvalidOperationException("this run is not noisy, so it has no errors; set the option 'noisy'");
}
