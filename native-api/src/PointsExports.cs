using System.Runtime.InteropServices;
using HpcMopso.Engine.Earlier;

namespace HpcMopso.Native;

/// <summary>hpcmopso_points: filtering, indicators and picking.</summary>
internal static unsafe class PointsExports
{
    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_points_create")]
    public static Status Create(double* f, nuint length, nuint objectives, int* senses, nint* points) =>
        Call.Create(points, () =>
            new PointSet(Args.Span(f, length, "f"), Args.Size(objectives, "n_obj"), Args.Senses(senses, objectives))
        );

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_points_destroy")]
    public static Status Destroy(nint points) => Call.Destroy<PointSet>(points);

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_nondominated")]
    public static Status NonDominated(nint points, bool* keep, nuint length) =>
        Call.Read<PointSet>(points, p => Args.CopyOut(p.NonDominated(), keep, length, "keep"));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_ranks")]
    public static Status Ranks(nint points, int* ranks, nuint length) =>
        Call.Read<PointSet>(points, p => Args.CopyOut(p.Ranks(), ranks, length, "ranks"));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_hypervolume")]
    public static Status Hypervolume(nint points, double* reference, nuint length, long work, double* volume) =>
        Call.Read<PointSet>(points, p =>
            Args.Put(volume, p.Hypervolume(Args.Span(reference, length, "ref"), Work(work)))
        );

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_estimate_hypervolume")]
    public static Status EstimateHypervolume(
        nint points,
        double* reference,
        nuint length,
        long samples,
        ulong seed,
        double* volume,
        double* error
    ) => Call.Read<PointSet>(points, p =>
        {
            VolumeEstimate estimate = p.EstimateHypervolume(Args.Span(reference, length, "ref"), samples, seed);
            Args.Put(volume, estimate.Value);
            Args.Put(error, estimate.StandardError);
        });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_exclusive_volume")]
    public static Status ExclusiveVolume(
        nint points,
        nint other,
        double* reference,
        nuint length,
        long work,
        double* volume
    ) =>
        Compare(points, other, volume, (a, b) => a.ExclusiveVolume(b, Args.Span(reference, length, "ref"), Work(work)));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_volume_share")]
    public static Status VolumeShare(
        nint points,
        nint front,
        double* reference,
        nuint length,
        long work,
        double* share
    ) => Compare(points, front, share, (a, b) => a.VolumeShare(b, Args.Span(reference, length, "ref"), Work(work)));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_gd")]
    public static Status Gd(nint points, nint front, GdForm form, double* value) =>
        Compare(points, front, value, (a, b) => a.GenerationalDistance(b, form));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_igd")]
    public static Status Igd(nint points, nint front, double* value) =>
        Compare(points, front, value, Indicators.InvertedGenerationalDistance);

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_igd_plus")]
    public static Status IgdPlus(nint points, nint front, double* value) =>
        Compare(points, front, value, Indicators.InvertedGenerationalDistancePlus);

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_additive_epsilon")]
    public static Status AdditiveEpsilon(nint points, nint front, double* value) =>
        Compare(points, front, value, Indicators.AdditiveEpsilon);

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_builtin_distances")]
    public static Status BuiltinDistances(nint points, nint problem, double* distances, nuint length) =>
        WithTrueFront(points, problem, (p, front) => Args.CopyOut(p.Distances(front), distances, length, "distances"));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_builtin_gd")]
    public static Status BuiltinGd(nint points, nint problem, GdForm form, double* value) =>
        WithTrueFront(points, problem, (p, front) => Args.Put(value, p.TrueGenerationalDistance(front, form)));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_builtin_volume_share")]
    public static Status BuiltinVolumeShare(nint points, nint problem, double scale, long work, double* share) =>
        WithTrueFront(points, problem, (p, front) => Args.Put(share, p.TrueVolumeShare(front, scale, Work(work))));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_pick")]
    public static Status Pick(
        nint points,
        double* weights,
        nuint length,
        double* lower,
        double* upper,
        nuint limits,
        nuint* row
    ) => Call.Read<PointSet>(points, p =>
        {
            Span<double> least = Args.Span(lower, limits, "lower");
            Span<double> most = Args.Span(upper, limits, "upper");
            Args.Put(
                row,
                (nuint)(
                    length == 0
                        ? p.PickKnee(least, most)
                        : p.PickByWeights(Args.Span(weights, length, "weights"), least, most)
                )
            );
        });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_pick_explained")]
    public static Status PickExplained(
        nint points,
        double* weights,
        nuint length,
        nint* names,
        nuint* row,
        nint* account
    ) => Call.Read<PointSet>(points, p => Handles.Publish(account, () =>
            {
                string[] objectives =
                [
                    .. Enumerable
                        .Range(0, p.Objectives)
                        .Select(d => names == null ? $"f{d + 1}" : Args.Text((byte*)names[d], "a name")),
                ];
                var pick = PickAccount.Of(
                    p,
                    objectives,
                    length == 0 ? null : Args.Span(weights, length, "weights").ToArray()
                );
                Args.Put(row, (nuint)pick.Row);
                var how = new NamedRow("the pick", [Value.OfText(pick.How)]);
                return new TableHandle(new NamedTable("the account", ["how"], [how]), [.. pick.Warnings]);
            }));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_thin")]
    public static Status Thin(
        nint points,
        double* lower,
        double* upper,
        nuint limits,
        nuint capacity,
        nuint* rows,
        nuint* count
    ) => Call.Read<PointSet>(points, p =>
        {
            Args.Require(count, "count");
            Span<nuint> room = Args.Span(rows, capacity, "rows");
            int[] chosen = p.Thin(room.Length, Args.Span(lower, limits, "lower"), Args.Span(upper, limits, "upper"));
            Array.ConvertAll(chosen, row => (nuint)row).CopyTo(room);
            *count = (nuint)chosen.Length;
        });

    private static long Work(long limit) =>
        limit switch
        {
            0 => Indicators.DefaultWorkLimit,
            > 0 => limit,
            _ => throw new ArgumentException($"max_work must not be negative, but is {limit}"),
        };

    private static Status Compare(nint points, nint front, double* value, Func<PointSet, PointSet, double> measure) =>
        Call.Read<PointSet, PointSet>(points, front, (a, b) => Args.Put(value, measure(a, b)));

    private static Status WithTrueFront(nint points, nint problem, Action<PointSet, TrueFront> measure) =>
        Call.Read<PointSet, ProblemHandle>(points, problem, (p, h) =>
            measure(
                p,
                h.RequireBuiltin().TrueFront
                    ?? throw new ArgumentException(
                        $"the front of {h.RequireBuiltin().Name} has no closed form here; pass a reference front"
                    )
            )
        );
}
