using System.Text.RegularExpressions;

namespace HpcMopso.Cli.Platform.Windows;

/// <summary>
/// Windows gives a program one line, which the program splits by the C runtime's rules. A batch file can only be run by
/// cmd.exe, which first reads that line as commands.
/// </summary>
internal static partial class WindowsCommand
{
    /// <summary>What cmd.exe acts on even between quotes, here or in a script that expands its arguments.</summary>
    private const string Unquotable = "\"%!\r\n";

    public static bool IsBatch(string program) =>
        Path.GetExtension(program.TrimEnd('.', ' ')).ToLowerInvariant() is ".bat" or ".cmd";

    public static string? Objection(string program, string word) =>
        IsBatch(program) && word.AsSpan().ContainsAny(Unquotable)
            ? $"cmd.exe would act on the \", %, ! or line break in '{word}', so a batch file cannot be given it; "
                + "rename it, pass it in a template, or start the solver's .exe"
            : null;

    /// <summary>The file to run, and its line.</summary>
    public static (string Program, string Line) Of(string program, string[] arguments)
    {
        string[] words = [program, .. arguments];
        if (!IsBatch(program))
        {
            return (program, Joined(words, word => !word.Any(c => c is '"' or <= ' ')));
        }

        if (words.Select(word => Objection(program, word)).FirstOrDefault(said => said != null) is { } objection)
        {
            throw new IOException(objection);
        }

        // No AutoRun commands, no !expansion!, and only the outer quotes are stripped.
        string line = Joined(words, word => word.All(c => char.IsAsciiLetterOrDigit(c) || @"_-+./:\".Contains(c)));
        return (Path.Join(Environment.SystemDirectory, "cmd.exe"), $"cmd.exe /d /v:off /s /c \"{line}\"");
    }

    private static string Joined(string[] words, Func<string, bool> isPlain) =>
        string.Join(' ', words.Select((word, place) => place > 0 && word != "" && isPlain(word) ? word : Quoted(word)));

    private static string Quoted(string word)
    {
        string doubled = BackslashesBeforeAQuote().Replace(word, "$0$0");
        return $"\"{doubled.Replace("\"", "\\\"", StringComparison.Ordinal)}\"";
    }

    [GeneratedRegex(@"\\+(?=""|\z)")]
    private static partial Regex BackslashesBeforeAQuote();
}
