namespace HpcMopso.Studies.Findings;

internal static class Sample
{
    /// <summary>Up to the wanted number of places below a count, ascending and equally far apart.</summary>
    public static int[] Evenly(int count, long wanted)
    {
        int size = (int)Math.Min(count, wanted);
        return [.. Enumerable.Range(0, size).Select(i => (int)((long)i * count / size))];
    }
}
