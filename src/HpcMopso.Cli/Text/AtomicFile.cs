using System.Text;

namespace HpcMopso.Cli;

/// <summary>Replaces a file in one step, so that a crash or a full disk leaves the old one whole.</summary>
internal static class AtomicFile
{
    public static void Write(string path, Action<Stream> write)
    {
        string draft = $"{path}.tmp";
        try
        {
            using (var stream = new FileStream(draft, FileMode.Create, FileAccess.Write, FileShare.None, 1 << 16))
            {
                write(stream);
            }

            File.Move(draft, path, overwrite: true);
        }
        catch (Exception error) when (error is IOException or ArgumentOutOfRangeException)
        {
            File.Delete(draft);
            throw new IOException($"cannot write '{path}': {(error is IOException ? error.Message : "the file would pass its size limit")}", error);
        }
    }

    public static void WriteLines(string path, IEnumerable<string> lines) => Write(path, stream =>
    {
        using var writer = new StreamWriter(stream, new UTF8Encoding(false), leaveOpen: true) { NewLine = "\n" };
        foreach (string line in lines)
        {
            writer.WriteLine(line);
        }
    });
}
