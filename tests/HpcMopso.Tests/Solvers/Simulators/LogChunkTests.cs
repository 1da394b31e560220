using System.Text;
using System.Text.RegularExpressions;
using HpcMopso.Solvers.Simulators;

namespace HpcMopso.Tests;

public partial class LogChunkTests
{
    [Theory]
    [InlineData("utf-8", "\n")]
    [InlineData("utf-8", "\r\n")]
    [InlineData("utf-16", "\r\n")]
    [InlineData("utf-16BE", "\r")]
    public void Chunks_give_the_matches_of_the_whole_text_once_each(string encoding, string lineEnd)
    {
        using var folder = new ScratchFolder();
        var random = new Random(1);
        for (int trial = 0; trial < 50; trial++)
        {
            string Line(int _) => random.Next(3) == 0 ? new string('€', random.Next(9)) : $"σ = {random.Next(100_000)}";
            string[] lines = [.. Enumerable.Range(0, random.Next(200)).Select(Line)];
            File.WriteAllText(folder.PathOf("log"), string.Join(lineEnd, lines), Encoding.GetEncoding(encoding));
            string[] expected = [.. Stress().Matches(string.Join('\n', lines)).Select(match => match.Value)];

            Assert.Equal(expected, LogChunk.Of(folder.PathOf("log"), backwards: false, 256).SelectMany(Owned));
            Assert.Equal(expected, LogChunk.Of(folder.PathOf("log"), backwards: true, 256).Reverse().SelectMany(Owned));
        }
    }

    private static IEnumerable<string> Owned(LogChunk chunk) =>
        Stress().Matches(chunk.Text).Where(match => chunk.Owns(match.Index)).Select(match => match.Value);

    [GeneratedRegex(@"^σ = \d+$", RegexOptions.Multiline)]
    private static partial Regex Stress();
}
