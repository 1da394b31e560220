using System.Text;
using System.Text.Json.Nodes;
using HpcMopso.Studies;
using HpcMopso.Studies.Text;

namespace HpcMopso.Cli.Terminals;

/// <summary>Data goes to stdout and messages to stderr, both as UTF-8 whatever the locale.</summary>
internal static class Terminal
{
    private const string ClearLine = "\r\e[K";
    private const string WrapOff = "\e[?7l";
    private const string WrapOn = "\e[?7h";
    private static readonly Stream s_error = Console.OpenStandardError();
    private static readonly Lock s_gate = new();
    private static string s_bar = "";

    /// <summary>The libraries' way to <see cref="Say"/>.</summary>
    public static IListener Listener { get; } = new Speaker();

    public static bool IsInteractive => !Console.IsErrorRedirected && TakesEscapeCodes;

    private static bool TakesEscapeCodes =>
        OperatingSystem.IsWindows()
            ? WindowsConsole.TryEnableEscapeCodes()
            : Environment.GetEnvironmentVariable("TERM") is not (null or "dumb");

    public static StreamWriter OpenOutput() =>
        new(Console.OpenStandardOutput(), new UTF8Encoding(false), 1 << 16) { NewLine = "\n" };

    /// <summary>One line to a program that reads stdout. If that has gone, the end of stdin says so.</summary>
    public static void Send(string line)
    {
        try
        {
            using StreamWriter output = OpenOutput();
            output.WriteLine(line);
        }
        catch (IOException) { }
    }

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

    /// <summary>To stdout, as JSON or as one "name: value" line for each entry.</summary>
    public static void Print(JsonObject facts, bool asJson)
    {
        using StreamWriter output = OpenOutput();
        if (asJson)
        {
            Json.Write(output.BaseStream, facts);
            return;
        }

        foreach ((string name, JsonNode? value) in facts)
        {
            output.WriteLine($"{name}: {(value is JsonArray items ? string.Join(", ", items) : value)}");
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

    private sealed class Speaker : IListener
    {
        public void Say(string message) => Terminal.Say(message);
    }
}
