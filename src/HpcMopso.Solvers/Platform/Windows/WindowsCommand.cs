using System.Text.RegularExpressions;
using HpcMopso.Studies.ProblemFiles;

namespace HpcMopso.Solvers.Platform.Windows;

/// <summary>
/// Windows gives a program one line, which the program splits by the C runtime's rules. A batch file can only be run by
/// cmd.exe, which first reads that line as commands.
/// </summary>
internal static partial class WindowsCommand
{
    /// <summary>The file to run, and its line.</summary>
    public static (string Program, string Line) Of(string program, string[] arguments)
    {
        string[] words = [program, .. arguments];
        if (!Programs.IsBatch(program))
        {
            return (program, Joined(words, word => !word.Any(c => c is '"' or <= ' ')));
        }

        if (
            words.Select(word => Programs.Objection(program, word)).FirstOrDefault(said => said != null) is
            { } objection
        )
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
