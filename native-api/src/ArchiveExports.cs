using System.Runtime.InteropServices;

namespace HpcMopso.Native;

/// <summary>hpcmopso_archive.</summary>
internal static unsafe class ArchiveExports
{
    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_archive_create")]
    public static Status Create(nuint objectives, int* senses, nint* archive) =>
        Call.Create(archive, () => new Archive(Args.Size(objectives, "n_obj"), Args.Senses(senses, objectives)));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_archive_destroy")]
    public static Status Destroy(nint archive) => Call.Destroy<Archive>(archive);

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_archive_add")]
    public static Status Add(nint archive, double* f, nuint length, nuint* admitted) =>
        Call.Write<Archive>(archive, a => Args.Put(admitted, (nuint)a.Add(Args.Span(f, length, "f"))));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_archive_size")]
    public static Status Size(nint archive, nuint* rows) =>
        Call.Read<Archive>(archive, a => Args.Put(rows, (nuint)a.Count));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_archive_members")]
    public static Status Members(nint archive, long* ids, nuint idsLength, double* f, nuint fLength) =>
        Call.Read<Archive>(archive, a =>
        {
            (long[] memberIds, double[] values) = a.GetMembers();
            Args.CopyOut(memberIds, ids, idsLength, "ids");
            Args.CopyOut(values, f, fLength, "f");
        });
}
