namespace HpcMopso.Cli;

/// <summary>Users' text inside messages.</summary>
internal static class Quote
{
    private const int Longest = 200;

    public static string Of(string text) => text.Length <= Longest ? $"'{text}'" : $"'{text[..Longest]}…'";

    /// <summary>One word of a command that a user may paste into a POSIX shell.</summary>
    public static string ForShell(string word) =>
        word.Length > 0 && word.All(c => char.IsAsciiLetterOrDigit(c) || "_-+./=:,".Contains(c)) ? word : $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'";

    public static string List(IEnumerable<string> names)
    {
        string[] first = [.. names.Take(21)];
        return string.Join(", ", first.Take(20)) + (first.Length > 20 ? ", …" : "");
    }

    /// <summary>The rest of a message about a wrong name: the likely one, or else all of them.</summary>
    public static string Suggest(string wrong, IReadOnlyCollection<string> known) => Nearest(wrong, known) is { } near ? $"did you mean '{near}'?" : $"choose from {List(known)}";

    public static string? Nearest(string wrong, IEnumerable<string> known) => wrong.Length > Longest ? null :
        known.Where(name => name.Length <= Longest).Select(name => (Name: name, Edits: Edits(wrong.ToLowerInvariant(), name.ToLowerInvariant())))
            .Where(near => near.Edits <= Math.Min(2, (near.Name.Length + 1) / 2) || (wrong.Length > 2 && (near.Name.StartsWith(wrong, StringComparison.Ordinal) || wrong.StartsWith(near.Name, StringComparison.Ordinal))))
            .OrderBy(near => near.Edits).FirstOrDefault().Name;

    /// <summary>The Levenshtein distance.</summary>
    private static int Edits(string a, string b)
    {
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        foreach (char letter in a)
        {
            int diagonal = row[0]++;
            for (int j = 1; j <= b.Length; j++)
            {
                (diagonal, row[j]) = (row[j], Math.Min(diagonal + (letter == b[j - 1] ? 0 : 1), 1 + Math.Min(row[j], row[j - 1])));
            }
        }

        return row[^1];
    }
}
