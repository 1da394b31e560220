using System.Text;
using Spectre.Console;

namespace HpcMopso.Cli.Platform;

/// <summary>Data goes to stdout and messages to stderr, both as UTF-8 whatever the locale.</summary>
internal static class Terminal
{
    private static readonly TextWriter s_error = TextWriter.Synchronized(
        new StreamWriter(Console.OpenStandardError(), new UTF8Encoding(false)) { AutoFlush = true }
    );

    public static bool IsInteractive =>
        !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") is not (null or "dumb");

    /// <summary>Set while a progress bar is drawn, so that messages appear above it.</summary>
    public static IAnsiConsole? Live { get; set; }

    public static StreamWriter OpenOutput() =>
        new(Console.OpenStandardOutput(), new UTF8Encoding(false), 1 << 16) { NewLine = "\n" };

    public static IAnsiConsole CreateConsole() =>
        AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error), Interactive = InteractionSupport.Yes }
        );

    /// <summary>Messages quote files and programs, whose control characters must not reach the terminal.</summary>
    public static void Say(string message)
    {
        message = string.Concat(message.Select(c => char.IsControl(c) && c is not ('\n' or '\t') ? '?' : c));
        try
        {
            if (Live is { } console)
            {
                console.WriteLine(message);
            }
            else
            {
                s_error.WriteLine(message);
            }
        }
        catch (Exception error) when (error is IOException or ArgumentOutOfRangeException)
        {
            // A closed terminal or a full log must not end a run.
        }
    }
}
