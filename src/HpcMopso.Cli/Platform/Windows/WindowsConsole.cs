using static HpcMopso.Cli.Platform.Windows.Kernel32;

namespace HpcMopso.Cli.Platform.Windows;

/// <summary>Makes a console take UTF-8 and the progress bar's escape codes, until it is disposed of.</summary>
internal sealed class WindowsConsole : IDisposable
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
}
