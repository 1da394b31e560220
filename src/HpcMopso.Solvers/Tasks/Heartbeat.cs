using System.Text;
using HpcMopso.Storage;

namespace HpcMopso.Solvers.Tasks;

/// <summary>A file that only one process can make, and that it changes for as long as it runs a task.</summary>
internal sealed class Heartbeat : IDisposable
{
    public const string FileName = "hpcmopso.alive";
    public const string Ended = "ended";
    private readonly FileStream _file;
    private long _beats;

    private Heartbeat(FileStream file) => _file = file;

    public static TimeSpan Interval { get; } = TimeSpan.FromSeconds(1);

    /// <summary>Null if another process has had the task.</summary>
    public static Heartbeat? Claim(WorkFolder folder)
    {
        try
        {
            return new Heartbeat(
                new FileStream(
                    folder[FileName],
                    FileMode.CreateNew,
                    FileAccess.Write,
                    FileShare.ReadWrite | FileShare.Delete
                )
            );
        }
        catch (IOException) when (File.Exists(folder[FileName]))
        {
            return null;
        }
    }

    /// <summary>Null if the task has not begun.</summary>
    public static string? Read(WorkFolder folder)
    {
        try
        {
            using var reader = new StreamReader(DurableFile.OpenShared(folder[FileName]));
            return reader.ReadToEnd().Trim();
        }
        catch (IOException)
        {
            return null;
        }
    }

    public void Beat() => Write($"{++_beats}");

    public void Dispose()
    {
        using (_file)
        {
            Write(Ended);
        }
    }

    /// <summary>A disk that fails for a moment must not end the task.</summary>
    private void Write(string state)
    {
        try
        {
            RandomAccess.Write(_file.SafeFileHandle, Encoding.ASCII.GetBytes($"{state, -12}\n"), fileOffset: 0);
            _file.Flush(flushToDisk: true);
        }
        catch (IOException) { }
    }
}
