using System.Runtime.InteropServices;
using HpcMopso.Engine.Earlier;
using HpcMopso.Studies;

namespace HpcMopso.Native;

/// <summary>What a user brings to a run unasked: rows, withdrawals, and the wish to go on.</summary>
internal static unsafe class LedgerExports
{
    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_add_table")]
    public static Status AddTable(nint optimizer, nint table, long* ids, nuint capacity, nuint* count) =>
        Call.Write<OptimizerHandle>(optimizer, h => Handles.Use<TableHandle>(table, exclusive: false, t =>
            {
                if (ids != null && capacity < (nuint)t.Table.Rows.Count)
                {
                    throw new ArgumentException(
                        $"ids has room for {capacity}, but the table has {t.Table.Rows.Count} rows"
                    );
                }

                var said = new Studies.Text.KeptMessages();
                var matcher = new Matcher(h.Optimizer.Problem, purpose: Purpose.Records);
                long[] added = h.Optimizer.Add(Table.StartsOf(t.Table, matcher, said));
                h.Optimizer.Notify([.. t.Notices, .. said.All]);
                if (ids != null)
                {
                    added.CopyTo(new Span<long>(ids, added.Length));
                }

                Args.Put(count, (nuint)added.Length);
            }));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_forget")]
    public static Status Forget(nint optimizer, nuint count, long* ids) =>
        Call.Write<OptimizerHandle>(optimizer, h => h.Optimizer.Forget(Args.Span(ids, count, "ids").ToArray()));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_optimizer_is_waiting")]
    public static Status IsWaiting(nint optimizer, int* waiting) =>
        Call.Read<OptimizerHandle>(optimizer, h => Args.Put(waiting, h.Optimizer.IsWaiting ? 1 : 0));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_stop_waiting")]
    public static Status StopWaiting(nint optimizer) =>
        Call.Write<OptimizerHandle>(optimizer, h => h.Optimizer.StopWaiting());
}
