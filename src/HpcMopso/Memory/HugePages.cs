using System.Runtime.InteropServices;

namespace HpcMopso.Memory;

/// <summary>
/// Faulting in ordinary pages can cost as much as a whole search, so large memory asks for huge ones.
/// </summary>
internal static unsafe partial class HugePages
{
    public const int Bytes = 2 << 20;

    /// <summary>Only advice: a kernel that declines it changes nothing but speed.</summary>
    public static void AskFor(void* start, long bytes)
    {
        const int UseHugePages = 14;
        if (OperatingSystem.IsLinux())
        {
            _ = Advise(start, (nuint)RoundUp(bytes), UseHugePages);
        }
    }

    /// <summary>Uninitialised numbers that the collector owns, so that spans of them can be handed to users.</summary>
    public static Memory<double> NewTable(int length)
    {
        long bytes = (long)length * sizeof(double);
        long padded = (RoundUp(bytes) + Bytes) / sizeof(double);
        if (bytes < Bytes / 4 || padded > Array.MaxLength || !OperatingSystem.IsLinux())
        {
            return GC.AllocateUninitializedArray<double>(length);
        }

        // What comes before the first huge page is never touched.
        double[] array = GC.AllocateUninitializedArray<double>((int)padded);
        fixed (double* first = array)
        {
            var start = (double*)RoundUp((long)first);
            AskFor(start, bytes);
            return array.AsMemory((int)(start - first), length);
        }
    }

    /// <summary>The same where it must be a whole array. Its ends then have ordinary pages.</summary>
    public static double[] NewArray(int length)
    {
        double[] array = GC.AllocateUninitializedArray<double>(length);
        fixed (double* first = array)
        {
            long start = RoundUp((long)first);
            long end = (long)(first + length) & -Bytes;
            if (end > start)
            {
                AskFor((void*)start, end - start);
            }
        }

        return array;
    }

    private static long RoundUp(long bytes) => (bytes + Bytes - 1) & -Bytes;

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(void* start, nuint length, int advice);
}
