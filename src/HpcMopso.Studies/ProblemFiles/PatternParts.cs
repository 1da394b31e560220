namespace HpcMopso.Studies.ProblemFiles;

/// <summary>The text of a regular expression before, in and after its first group.</summary>
internal sealed record PatternParts(string Before, string Group, string After)
{
    /// <summary>Null if the group cannot be told.</summary>
    public static PatternParts? Of(string pattern)
    {
        int start = -1;
        int depth = 0;
        foreach (int place in Brackets(pattern))
        {
            bool opens = pattern[place] == '(';
            if (start < 0)
            {
                start = opens && pattern.AsSpan(place) is not [_, '?', ..] ? place : -1;
            }

            depth += start < 0 ? 0 : (opens ? 1 : -1);
            if (start >= 0 && depth == 0)
            {
                return new PatternParts(pattern[..start], pattern[(start + 1)..place], pattern[(place + 1)..]);
            }
        }

        return null;
    }

    /// <summary>The places of the round brackets that are neither escaped nor in a class.</summary>
    private static IEnumerable<int> Brackets(string pattern)
    {
        int classStart = -1;
        for (int place = 0; place < pattern.Length; place++)
        {
            char letter = pattern[place];
            if (letter == '\\')
            {
                place++;
            }
            else if (classStart >= 0)
            {
                bool isFirstOfClass = pattern.AsSpan(classStart..place) is "[" or "[^";
                classStart = letter == ']' && !isFirstOfClass ? -1 : classStart;
            }
            else if (letter == '[')
            {
                classStart = place;
            }
            else if (letter is '(' or ')')
            {
                yield return place;
            }
        }
    }
}
