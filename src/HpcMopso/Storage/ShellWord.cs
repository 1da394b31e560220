namespace HpcMopso.Storage;

/// <summary>Users' text inside a command that a message suggests.</summary>
internal static class ShellWord
{
    /// <summary>One word that can be pasted into a POSIX shell.</summary>
    public static string Of(string word)
    {
        bool plain = word.Length > 0 && word.All(c => char.IsAsciiLetterOrDigit(c) || "_-+./=:,".Contains(c));
        return plain ? word : $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'";
    }
}
