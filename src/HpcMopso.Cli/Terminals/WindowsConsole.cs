using System.Runtime.InteropServices;

namespace HpcMopso.Cli.Terminals;

/// <summary>Makes a console take UTF-8 and the progress bar's escape codes, until it is disposed of.</summary>
internal sealed partial class WindowsConsole : IDisposable
{
    private const int StandardError = -12;
    private const int EscapeCodes = 4;
    private const int Utf8 = 65001;
    private readonly int _codePage = GetConsoleOutputCP();

    public WindowsConsole() => _ = SetConsoleOutputCP(Utf8);

    public static bool TryEnableEscapeCodes()
    {
        nint console = GetStdHandle(StandardError);
        return GetConsoleMode(console, out int mode) != 0 && SetConsoleMode(console, mode | EscapeCodes) != 0;
    }

    public void Dispose() => _ = SetConsoleOutputCP(_codePage);

    [LibraryImport("kernel32.dll")]
    private static partial nint GetStdHandle(int which);

    [LibraryImport("kernel32.dll")]
    private static partial int GetConsoleMode(nint console, out int mode);

    [LibraryImport("kernel32.dll")]
    private static partial int SetConsoleMode(nint console, int mode);

    [LibraryImport("kernel32.dll")]
    private static partial int GetConsoleOutputCP();

    [LibraryImport("kernel32.dll")]
    private static partial int SetConsoleOutputCP(int codePage);
}
