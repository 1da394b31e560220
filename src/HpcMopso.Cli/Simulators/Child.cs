using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using HpcMopso.Cli.Platform;
using HpcMopso.Cli.Text;

namespace HpcMopso.Cli.Simulators;

/// <summary>
/// One run of the user's program, in a folder of its own. Disposing it kills it and all that it started.
/// </summary>
internal sealed class Child : IDisposable
{
    private readonly Process _process;

    /// <param name="file">The problem file.</param>
    /// <param name="folder">The working folder, from <see cref="Prepare"/>.</param>
    /// <param name="words">The program and its arguments.</param>
    /// <param name="piped">
    /// Whether stdin and stdout are pipes. Otherwise stdin is empty and stdout goes to a file.
    /// </param>
    public Child(ProblemFile file, string folder, string[] words, bool piped)
    {
        Folder = folder;
        var start = new ProcessStartInfo(Environment.ProcessPath!, ChildLauncher.Arguments(words, piped))
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = piped,
            Environment = { ["HPCMOPSO_PROBLEM_DIR"] = file.Command.Folder, ["PWD"] = folder },
        };
        try
        {
            _process = Spawner.Start(start);
        }
        catch (Win32Exception error)
        {
            throw new IOException($"cannot start a process: {error.Message}", error);
        }

        Input = _process.StandardInput.BaseStream;
        if (!piped)
        {
            Input.Dispose();
        }
    }

    public string Folder { get; }

    public Stream Input { get; }

    public Stream Output => _process.StandardOutput.BaseStream;

    public bool HasExited => _process.HasExited;

    public int ExitCode => _process.ExitCode;

    /// <summary>How it ended, with its last words on stderr.</summary>
    public string Ending =>
        (ExitCode > 128 ? $"ended with code {ExitCode} (signal {ExitCode - 128})" : $"exited with code {ExitCode}")
        + (LastLine(ChildLauncher.Errors) is { } line ? $" after writing {Quote.Of(line)}" : "");

    /// <summary>Makes a folder, emptied if <paramref name="fresh"/>, with copies of the problem's files.</summary>
    public static void Prepare(ProblemFile file, string folder, bool fresh)
    {
        if (fresh && Directory.Exists(folder))
        {
            Directory.Delete(folder, recursive: true);
        }

        Directory.CreateDirectory(folder);
        Array.ForEach(file.Files, source =>
            File.Copy(source, Path.Join(folder, Path.GetFileName(source)), overwrite: true)
        );
    }

    /// <summary>False if the time ran out.</summary>
    public bool Wait(TimeSpan timeout, CancellationToken cancellation)
    {
        using (cancellation.Register(Kill))
        {
            bool ended = _process.WaitForExit(timeout);
            cancellation.ThrowIfCancellationRequested();
            return ended;
        }
    }

    /// <summary>The last line of a file in the folder that is not blank. Only the end of the file is read.</summary>
    public string? LastLine(string name)
    {
        string path = Path.Join(Folder, name);
        if (!File.Exists(path))
        {
            return null;
        }

        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        for (long size = 1 << 12; ; size *= 16)
        {
            byte[] tail = new byte[Math.Min(size, stream.Length)];
            stream.Position = stream.Length - tail.Length;
            ReadOnlySpan<char> text = Encoding
                .UTF8.GetString(tail, 0, stream.ReadAtLeast(tail, tail.Length, throwOnEndOfStream: false))
                .AsSpan()
                .TrimEnd();
            int start = text.LastIndexOfAny('\n', '\r') + 1;
            if (start > 0 || tail.Length < size || size >= LineReader.LongestLine)
            {
                return text.IsEmpty ? null : text[start..].Trim().TrimStart('\uFEFF').ToString();
            }
        }
    }

    public void Dispose()
    {
        Kill();
        _process.WaitForExit();
        Input.Dispose();
        _process.Dispose();
    }

    /// <summary>
    /// The tree reaches descendants that left the process group, and the group reaches those whose parents are gone.
    /// </summary>
    private void Kill()
    {
        try
        {
            if (!_process.HasExited)
            {
                _process.Kill(entireProcessTree: true);
            }
        }
        catch (Exception error) when (error is AggregateException or Win32Exception)
        {
            Terminal.Say($"Could not kill all of process {_process.Id}: {error.Message}");
        }

        _ = Posix.kill(-_process.Id, Posix.KillSignal);
    }
}
