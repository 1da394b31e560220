using System.Diagnostics;
using System.Text.RegularExpressions;
using HpcMopso.Solvers.Tasks;
using HpcMopso.Studies.ProblemFiles;
using HpcMopso.Studies.Text;

namespace HpcMopso.Solvers.Simulators;

/// <summary>A pattern's first group, and the end of its whole match.</summary>
internal sealed record Found(string Value, string Context)
{
    public override string ToString() => $"{Quote.Of(Value)} from {Quote.Of(Context)}";
}

/// <summary>Finds one output's matches in the chunks of a file, and what its pattern would misread.</summary>
/// <param name="output">The output, or the first entry of an array.</param>
/// <param name="tally">Takes the matches that count.</param>
/// <param name="countsAll">Whether the number of matches is wanted, even if only one of them is.</param>
internal sealed class PatternSearch(Output output, Tally tally, bool countsAll)
{
    private const int ContextShown = 120;
    private readonly OutputPattern _pattern = output.Source!.Pattern!;
    private readonly Take _take = output.Source.Take;

    public bool GoesBackwards => _take == Take.Last && !countsAll;

    /// <summary>Whether further chunks would change nothing.</summary>
    public bool IsSettled => !countsAll && _take is Take.Last or Take.First && (Count > 0 || Misreading != null);

    /// <summary>The matches in the chunks so far.</summary>
    public long Count { get; private set; }

    /// <summary>The latest match that the tally got.</summary>
    public Found? Latest { get; private set; }

    /// <summary>Why the matches cannot be believed, to follow the output's name; or null.</summary>
    public string? Misreading { get; private set; }

    public void Scan(LogChunk chunk)
    {
        try
        {
            List<Range> all = Matches(_pattern.Regex, chunk.Text, start: 0);
            List<Range> own = all.FindAll(match => chunk.Owns(match.Start.Value));
            if (_take != Take.First || Count == 0)
            {
                TakeFrom(chunk, all, own);
            }

            Count += own.Count;
        }
        catch (RegexMatchTimeoutException)
        {
            throw new SimulatorException(
                $"the pattern of '{output.Stem}' was given up after {OutputPattern.Patience.TotalSeconds} s; "
                    + "start it with plain text, and avoid look-arounds and nested repeats",
                Fault.Protocol
            );
        }
    }

    private static string ContextOf(ReadOnlySpan<char> match) =>
        (match.Length > ContextShown ? $"…{match[^ContextShown..]}" : $"{match}").Replace(
            "\n",
            "\\n",
            StringComparison.Ordinal
        );

    private void TakeFrom(LogChunk chunk, List<Range> all, List<Range> own)
    {
        List<Range> taken = own is []
            ? []
            : _take switch
            {
                Take.Last => [own[^1]],
                Take.First => [own[0]],
                _ => own,
            };

        // Only what comes after the last match can put it in doubt.
        Misreading = _take == Take.Last && own is [_, ..] ? null : Misreading;
        taken.ForEach(match => Add(_pattern.Regex.Match(chunk.Text, match.Start.Value), chunk.Text));
        int from = _take == Take.Last && own is [.., var last] ? last.End.Value : 0;
        int to = _take == Take.First && own is [var first, ..] ? first.Start.Value : int.MaxValue;
        Misreading ??= NearMiss(chunk, all, from, to);
    }

    /// <summary>Of alternatives such as a=(\S+)|b=(\S+), the group that took part is the first.</summary>
    private void Add(Match match, string text)
    {
        Group? group = match.Groups.Values.Skip(1).FirstOrDefault(own => own.Success);
        Latest = new Found(group?.Value.Trim() ?? "", ContextOf(match.ValueSpan));
        tally.Add(Latest.Value);
        if (group != null && _pattern.NumberAround(match, group, text) is { } whole)
        {
            Misreading ??=
                $@"is {Quote.Of(whole)}, but its pattern takes only {Quote.Of(Latest.Value)}; write its group as (\S+)";
        }
    }

    /// <summary>A place between two others that would match but for its number, as when a solver prints nan.</summary>
    private string? NearMiss(LogChunk chunk, List<Range> matches, int from, int to)
    {
        if (!output.IsNumber || _pattern.Loose is not { } loose)
        {
            return null;
        }

        int next = 0;
        foreach (
            Range near in Matches(loose, chunk.Text, from)
                .Where(own => chunk.Owns(own.Start.Value) && own.Start.Value < to)
        )
        {
            while (next < matches.Count && matches[next].End.Value <= near.Start.Value)
            {
                next++;
            }

            if (next == matches.Count || matches[next].Start.Value >= near.End.Value)
            {
                string line = ContextOf(chunk.Text.AsSpan(near));
                return $"is given as {Quote.Of(line)}, whose number its pattern does not take";
            }
        }

        return null;
    }

    private static List<Range> Matches(Regex regex, string text, int start)
    {
        long began = Stopwatch.GetTimestamp();
        var matches = new List<Range>();
        foreach (ValueMatch match in regex.EnumerateMatches(text, start))
        {
            matches.Add(match.Index..(match.Index + match.Length));
            if (Stopwatch.GetElapsedTime(began) > OutputPattern.Patience)
            {
                throw new RegexMatchTimeoutException();
            }
        }

        return matches;
    }
}
