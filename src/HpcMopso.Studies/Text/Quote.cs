namespace HpcMopso.Studies.Text;

/// <summary>Users' text inside messages.</summary>
internal static class Quote
{
    private const int Longest = 200;
    private const int MostListed = 20;

    public static string Of(string text) => text.Length <= Longest ? $"'{text}'" : $"'{text[..Longest]}…'";

    public static string List(IEnumerable<string> names)
    {
        string[] first = [.. names.Take(MostListed + 1)];
        return string.Join(", ", first.Take(MostListed)) + (first.Length > MostListed ? ", …" : "");
    }

    /// <summary>The rest of a message about a wrong name: the likely one, or else all of them.</summary>
    public static string Suggest(string wrong, IReadOnlyCollection<string> known) =>
        Nearest(wrong, known) is { } near ? $"did you mean '{near}'?" : $"choose from {List(known)}";

    public static string? Nearest(string wrong, IEnumerable<string> known)
    {
        if (wrong.Length > Longest)
        {
            return null;
        }

        IEnumerable<string> near =
            from name in known
            where name.Length <= Longest
            let edits = Edits(wrong.ToLowerInvariant(), name.ToLowerInvariant())
            where edits <= Math.Min(2, (name.Length + 1) / 2) || SharesStart(wrong, name)
            orderby edits
            select name;
        return near.FirstOrDefault();
    }

    private static bool SharesStart(string wrong, string name) =>
        wrong.Length > 2
        && (name.StartsWith(wrong, StringComparison.Ordinal) || wrong.StartsWith(name, StringComparison.Ordinal));

    /// <summary>The Levenshtein distance.</summary>
    private static int Edits(string a, string b)
    {
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        foreach (char letter in a)
        {
            int diagonal = row[0];
            row[0]++;
            for (int j = 1; j <= b.Length; j++)
            {
                int replacing = diagonal + (letter == b[j - 1] ? 0 : 1);
                int insertingOrDeleting = 1 + Math.Min(row[j], row[j - 1]);
                diagonal = row[j];
                row[j] = Math.Min(replacing, insertingOrDeleting);
            }
        }

        return row[^1];
    }
}
