using System.Diagnostics;
using System.Text;
using System.Text.RegularExpressions;
using HpcMopso.Studies.ProblemFiles;
using HpcMopso.Studies.Text;

namespace HpcMopso.Solvers.Simulators;

/// <summary>A pattern's first group, and the end of its whole match.</summary>
internal sealed record Found(string Value, string Context)
{
    public override string ToString() => $"{Quote.Of(Value)} from {Quote.Of(Context)}";
}

/// <summary>
/// Finds the last matches in a file of any size. It reads chunkes from the end backwards, each with a margin on both
/// sides, and a match counts for the chunk in which it starts. So no number is cut in two.
/// </summary>
internal static class LogSearch
{
    private const int ChunkBytes = 1 << 23;

    /// <summary>A match that crosses from one chunk to the next may be this long.</summary>
    private const int MarginBytes = 1 << 20;
    private const int ContextShown = 120;

    /// <summary>Outputs with no match are left out.</summary>
    public static Dictionary<Output, Found> Find(
        string path,
        IEnumerable<Output> outputs,
        CancellationToken cancellation
    )
    {
        var found = new Dictionary<Output, Found>();
        List<Output> wanted = [.. outputs];
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 0);
        long length = file.Length;
        Encoding encoding = TextInput.MarkedUtf16(Read(file, 0, Math.Min(2, length))) ?? Encoding.UTF8;
        for (long end = length & ~1L; wanted.Count > 0; end -= ChunkBytes)
        {
            long start = Math.Max(0, end - ChunkBytes);
            long first = Math.Max(0, start - MarginBytes);
            byte[] bytes = Read(file, first, Math.Min(length, end + MarginBytes));
            string text = Decode(encoding, bytes);

            // A character or a line end that is split at a border is counted on both sides, hence the slack.
            const int Slack = 8;
            int from = Decode(encoding, bytes.AsSpan(0, (int)(start - first))).Length - Slack;
            int to =
                text.Length - Decode(encoding, bytes.AsSpan((int)Math.Min(bytes.Length, end - first))).Length + Slack;
            foreach (Output output in wanted)
            {
                cancellation.ThrowIfCancellationRequested();
                if (LastMatch(output, text, from, to) is { } match)
                {
                    found[output] = match;
                }
            }

            wanted.RemoveAll(output => start == 0 || found.ContainsKey(output));
        }

        return found;
    }

    private static byte[] Read(FileStream file, long start, long end)
    {
        byte[] bytes = GC.AllocateUninitializedArray<byte>((int)(end - start));
        file.Position = start;
        int count = file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        bytes.AsSpan(count).Clear();
        return bytes;
    }

    /// <summary>Every line end becomes LF, which is the only one that ^ and $ know.</summary>
    private static string Decode(Encoding encoding, ReadOnlySpan<byte> bytes) =>
        encoding
            .GetString(bytes)
            .TrimStart('\uFEFF')
            .Replace("\r\n", "\n", StringComparison.Ordinal)
            .Replace('\r', '\n');

    private static Found? LastMatch(Output output, string text, int from, int to)
    {
        Regex regex = output.Pattern!.Regex;
        long began = Stopwatch.GetTimestamp();
        int? last = null;
        try
        {
            foreach (ValueMatch match in regex.EnumerateMatches(text))
            {
                last = match.Index >= from && match.Index < to ? match.Index : last;
                if (Stopwatch.GetElapsedTime(began) > OutputPattern.Patience)
                {
                    throw new RegexMatchTimeoutException();
                }
            }

            return last == null ? null : Describe(regex.Match(text, last.Value));
        }
        catch (RegexMatchTimeoutException)
        {
            throw new SimulatorException(
                $"the pattern of '{output.Name}' was given up after {OutputPattern.Patience.TotalSeconds} s; "
                    + "start it with plain text, and avoid look-arounds and nested repeats",
                Fault.Protocol
            );
        }
    }

    /// <summary>Of alternatives such as a=(\S+)|b=(\S+), the group that took part is the first.</summary>
    private static Found Describe(Match match)
    {
        string value = match.Groups.Values.Skip(1).FirstOrDefault(group => group.Success)?.Value ?? "";
        string context = match.Length > ContextShown ? $"…{match.Value[^ContextShown..]}" : match.Value;
        return new Found(value.Trim(), context.Replace("\n", "\\n", StringComparison.Ordinal));
    }
}
