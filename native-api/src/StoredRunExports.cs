using System.Runtime.InteropServices;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.Tables;

namespace HpcMopso.Native;

/// <summary>Reading a stored run into an hpcmopso_result, with its history.</summary>
internal static unsafe class StoredRunExports
{
    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_result_load")]
    public static Status Load(byte* path, nint* result) =>
        Call.Create(result, () => Read(Args.Text(path, "path"), notice: ""));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_result_load_recovered")]
    public static Status LoadRecovered(byte* path, nint* result) => Call.Create(result, () =>
        {
            string checkpoint = Args.Text(path, "path");
            RecoveryReport report = Checkpoint.Recover(checkpoint);
            return Read(checkpoint, report.Message);
        });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_result_notices")]
    public static Status Notices(nint result, nint* text) =>
        Call.Read<ResultHandle>(result, h => Args.Put(text, h.Texts.Of(h.Notice)));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_history_size")]
    public static Status Size(nint result, int* kept, nuint* rows) => Call.Read<ResultHandle>(result, h =>
        {
            Args.Put(kept, h.Stored.History == null ? 0 : 1);
            Args.Put(rows, (nuint)h.History.Count);
        });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_history_ids")]
    public static Status Ids(nint result, long* ids, nuint length) =>
        Call.Read<ResultHandle>(result, h => Args.CopyOut([.. h.History.Select(row => row.Id)], ids, length, "ids"));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_history_x")]
    public static Status X(nint result, double* x, nuint length) => CopyOut(result, row => row.X, x, length, "x");

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_history_f")]
    public static Status F(nint result, double* f, nuint length) => CopyOut(result, row => row.F, f, length, "f");

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_history_g")]
    public static Status G(nint result, double* g, nuint length) => CopyOut(result, row => row.G, g, length, "g");

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_history_seconds")]
    public static Status Seconds(nint result, double* seconds, nuint length) =>
        CopyOut(result, row => [row.Seconds], seconds, length, "seconds");

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_history_failure")]
    public static Status Failure(nint result, nuint row, nint* cause) =>
        Call.Read<ResultHandle>(result, h =>
            Args.Put(cause, h.Texts.Of(h.History[Args.Index(row, h.History.Count, "row")].Failure))
        );

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_history_origins")]
    public static Status Origins(nint result, Origin* origins, nuint length) =>
        Call.Read<ResultHandle>(result, h =>
            Args.CopyOut([.. h.History.Select(row => row.Origin)], origins, length, "origins")
        );

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_history_statuses")]
    public static Status Statuses(nint result, nint* statuses, nint* messages, nuint rows) =>
        Call.Read<ResultHandle>(result, h =>
        {
            Args.CopyOut(
                [.. h.History.Select(row => h.Texts.Of(Bookkeeping.StatusOf(row)))],
                statuses,
                rows,
                "statuses"
            );
            Args.CopyOut(
                [.. h.History.Select(row => h.Texts.Of(Bookkeeping.MessageOf(row)))],
                messages,
                rows,
                "messages"
            );
        });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_result_ledger")]
    public static Status Ledger(nint result, nint* ledger) =>
        Call.Read<ResultHandle>(result, h =>
            Handles.Publish(ledger, () =>
                new ResultHandle(h.Stored)
                {
                    History = [.. h.Result.Given, .. h.Stored.History ?? []],
                    Folder = h.Folder,
                }
            )
        );

    private static ResultHandle Read(string path, string notice)
    {
        path = Directory.Exists(path) ? Path.Join(path, RunFiles.CheckpointName) : path;
        StoredRun stored = Checkpoint.Read(path);
        string? folder =
            Path.GetFileName(path) == RunFiles.CheckpointName ? Path.GetDirectoryName(Path.GetFullPath(path)) : null;
        return new ResultHandle(stored) { Notice = notice, Folder = folder };
    }

    private static Status CopyOut(
        nint result,
        Func<Evaluation, double[]> cells,
        double* target,
        nuint length,
        string name
    ) => Call.Read<ResultHandle>(result, h =>
        {
            int width = h.History.Count == 0 ? 0 : cells(h.History[0]).Length;
            Args.RequireRoom((long)width * h.History.Count, length, name);
            Span<double> room = Args.Span(target, length, name);
            for (int row = 0; row < h.History.Count; row++)
            {
                cells(h.History[row]).CopyTo(room[(row * width)..]);
            }
        });
}
