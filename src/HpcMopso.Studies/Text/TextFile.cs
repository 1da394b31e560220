using System.Text;
using HpcMopso.Storage;

namespace HpcMopso.Studies.Text;

/// <summary>
/// Results and inputs that can be made again. Each is replaced in one step, but not flushed to the disk.
/// </summary>
internal static class TextFile
{
    public static void Write(string path, Action<Stream> write) => DurableFile.Replace(path, write, flush: false);

    public static void WriteLines(string path, IEnumerable<string> lines) => Write(path, stream =>
        {
            using var writer = new StreamWriter(stream, new UTF8Encoding(false), leaveOpen: true) { NewLine = "\n" };
            foreach (string line in lines)
            {
                writer.WriteLine(line);
            }
        });

    public static IEnumerable<string> ReadLines(string path)
    {
        using var reader = new StreamReader(DurableFile.OpenShared(path));
        while (reader.ReadLine() is { } line)
        {
            yield return line;
        }
    }
}
