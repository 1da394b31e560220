using System.Text;
using HpcMopso.Cli.Platform.Windows;

namespace HpcMopso.Cli.Platform;

/// <summary>Data goes to stdout and messages to stderr, both as UTF-8 whatever the locale.</summary>
internal static class Terminal
{
    private const string ClearLine = "\r\e[K";
    private const string WrapOff = "\e[?7l";
    private const string WrapOn = "\e[?7h";
    private static readonly Stream s_error = Console.OpenStandardError();
    private static readonly Lock s_gate = new();
    private static string s_bar = "";

    public static bool IsInteractive => !Console.IsErrorRedirected && TakesEscapeCodes;

    private static bool TakesEscapeCodes =>
        OperatingSystem.IsWindows()
            ? WindowsConsole.TryEnableEscapeCodes()
            : Environment.GetEnvironmentVariable("TERM") is not (null or "dumb");

    public static StreamWriter OpenOutput() =>
        new(Console.OpenStandardOutput(), new UTF8Encoding(false), 1 << 16) { NewLine = "\n" };

    /// <summary>Messages quote files and programs, whose control characters must not reach the terminal.</summary>
    public static string Printable(string text) =>
        string.Concat(text.Select(c => char.IsControl(c) && c is not ('\n' or '\t') ? '?' : c));

    /// <summary>The message gets a line of its own, above any progress bar.</summary>
    public static void Say(string message)
    {
        lock (s_gate)
        {
            Write($"{(s_bar == "" ? "" : ClearLine)}{Printable(message)}\n{s_bar}");
        }
    }

    /// <summary>Keeps a line below all messages, in place of the one before. Null removes it.</summary>
    public static void ShowBar(string? line)
    {
        lock (s_gate)
        {
            s_bar = line == null ? "" : $"{WrapOff}{line}{WrapOn}";
            Write(ClearLine + s_bar);
        }
    }

    private static void Write(string text)
    {
        try
        {
            s_error.Write(Encoding.UTF8.GetBytes(text));
        }
        catch (Exception error) when (error is IOException or ArgumentOutOfRangeException)
        {
            // A closed terminal or a full log must not end a run.
        }
    }
}
