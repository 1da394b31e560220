using System.Runtime.InteropServices;

namespace HpcMopso.Native;

/// <summary>Saving, loading and recording an hpcmopso_optimizer.</summary>
internal static unsafe class CheckpointExports
{
    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_optimizer_open")]
    public static Status Open(byte* path, nint problem, nint options, nint* optimizer) =>
        OptimizerHandle.From(problem, options, optimizer, (p, o, said) =>
            (Checkpoint.Open(Args.Text(path, "path"), p, o.Settings, o.StartsFor(p, said)), null)
        );

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_optimizer_save")]
    public static Status Save(nint optimizer, byte* path) =>
        Call.Read<OptimizerHandle>(optimizer, h => Checkpoint.Save(h.Optimizer, Args.Text(path, "path")));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_optimizer_load")]
    public static Status Load(byte* path, nint problem, nint* optimizer) =>
        Restore(problem, optimizer, expected => Checkpoint.Load(Args.Text(path, "path"), expected));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_optimizer_serialize")]
    public static Status Serialize(nint optimizer, byte* bytes, nuint capacity, nuint* size) =>
        Call.Read<OptimizerHandle>(optimizer, h =>
        {
            byte[] state = Checkpoint.ToBytes(h.Optimizer);
            if (capacity > 0)
            {
                Args.CopyOut(state, bytes, Math.Min(capacity, (nuint)state.Length), "bytes");
            }

            Args.Put(size, (nuint)state.Length);
        });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_optimizer_deserialize")]
    public static Status Deserialize(byte* bytes, nuint size, nint problem, nint* optimizer) =>
        Restore(problem, optimizer, expected =>
            Checkpoint.FromBytes(Args.Span(bytes, size, "bytes").ToArray(), expected)
        );

    private static Status Restore(nint problem, nint* optimizer, Func<Problem?, Optimizer> load) =>
        problem == 0
            ? Call.Create(optimizer, () => new OptimizerHandle(load(null), null))
            : OptimizerHandle.From(problem, 0, optimizer, (expected, _, _) => (load(expected), null));
}
