namespace HpcMopso.Storage;

/// <summary>Users' text inside a command that a message suggests.</summary>
internal static class ShellWord
{
    /// <summary>One word that can be pasted into this system's shell.</summary>
    public static string Of(string word) => OperatingSystem.IsWindows() ? ForWindows(word) : ForPosix(word);

    private static string ForPosix(string word) =>
        IsPlain(word, "_-+./=:,") ? word : $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'";

    /// <summary>Double quotes suit both shells. What either would expand in them is quoted for PowerShell.</summary>
    private static string ForWindows(string word)
    {
        if (IsPlain(word, @"_-+./:\"))
        {
            return word;
        }

        bool expands = word.AsSpan().ContainsAny("\"$`%!") || word.EndsWith('\\');
        return expands ? $"'{word.Replace("'", "''", StringComparison.Ordinal)}'" : $"\"{word}\"";
    }

    private static bool IsPlain(string word, string signs) =>
        word.Length > 0 && word.All(c => char.IsAsciiLetterOrDigit(c) || signs.Contains(c));
}
