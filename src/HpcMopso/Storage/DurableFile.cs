using HpcMopso.Storage.Hosts;

namespace HpcMopso.Storage;

/// <summary>Writing that a crash, a power cut or a full disk cannot leave half done.</summary>
internal static class DurableFile
{
    private const int BufferBytes = 1 << 16;

    /// <summary>Replaces a file in one step, so that either the old or the new is there. Returns its length.</summary>
    /// <param name="path">The file.</param>
    /// <param name="write">Fills a stream, which it can also read and seek in.</param>
    /// <param name="flush">
    /// Whether the new file must be on the disk on return. One that can be made again need not.
    /// </param>
    public static long Replace(string path, Action<Stream> write, bool flush = true)
    {
        string draft = path + ".tmp";
        long length = 0;
        Writing(path, () =>
        {
            try
            {
                length = WriteDraft(draft, write, flush);
                IHost.Current.Rename(draft, path);
            }
            finally
            {
                File.Delete(draft);
            }
        });
        if (flush)
        {
            Writing(path, () => IHost.Current.FlushFolder(Path.GetDirectoryName(Path.GetFullPath(path))!));
        }

        return length;
    }

    /// <summary>
    /// Names the file in any error. The runtime reports a file that outgrows its limit as a bad argument.
    /// </summary>
    public static void Writing(string path, Action write)
    {
        try
        {
            write();
        }
        catch (Exception error) when (error is (IOException and not FileHeldException) or ArgumentOutOfRangeException)
        {
            string cause = error is IOException ? error.Message : "the file would pass its size limit";
            throw new IOException($"cannot write '{path}': {cause}", error);
        }
    }

    /// <summary>Opens a file to read, without keeping a run from writing or replacing it.</summary>
    public static FileStream OpenShared(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);

    private static long WriteDraft(string draft, Action<Stream> write, bool flush)
    {
        using var stream = new FileStream(draft, FileMode.Create, FileAccess.ReadWrite, FileShare.None, BufferBytes);
        write(stream);
        stream.Flush(flushToDisk: flush);
        return stream.Length;
    }
}
