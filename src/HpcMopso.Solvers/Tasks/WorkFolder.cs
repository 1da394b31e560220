using System.Text;
using System.Text.RegularExpressions;
using HpcMopso.Solvers.Platform;
using HpcMopso.Storage;
using HpcMopso.Studies.ProblemFiles;
using HpcMopso.Studies.Text;

namespace HpcMopso.Solvers.Tasks;

/// <summary>The folder in which a program runs.</summary>
internal sealed partial class WorkFolder(string path)
{
    /// <summary>How much of the end of a log is searched for a complaint.</summary>
    private const int TailBytes = 1 << 12;

    public string Path => path;

    public string this[string name] => System.IO.Path.Join(path, name);

    /// <summary>Makes it, emptied if <paramref name="fresh"/>, with the solver's files and links.</summary>
    public void Prepare(Solver solver, bool fresh)
    {
        if (fresh && Directory.Exists(path))
        {
            Directory.Delete(path, recursive: true);
        }

        Directory.CreateDirectory(path);
        foreach (InputFile file in solver.Files)
        {
            if (file.IsLink)
            {
                Link(file);
                continue;
            }

            if (file.IsFolder)
            {
                Directory.CreateDirectory(this[file.Name]);
                continue;
            }

            File.Delete(this[file.Name]);
            File.Copy(file.Source, this[file.Name]);

            // Windows would not delete a copy that is read-only.
            if (OperatingSystem.IsWindows())
            {
                File.SetAttributes(this[file.Name], FileAttributes.Normal);
            }
        }
    }

    /// <summary>−1 if there is no such file. It is opened, since a shared disk may remember an old size.</summary>
    public long SizeOf(string name)
    {
        if (!File.Exists(this[name]))
        {
            return -1;
        }

        using FileStream file = DurableFile.OpenShared(this[name]);
        return file.Length;
    }

    public void Remove(string name)
    {
        if (File.Exists(this[name]))
        {
            File.Delete(this[name]);
        }
    }

    /// <summary>The last line of a file that is not blank. Only the end of the file is read.</summary>
    public string? LastLine(string name)
    {
        for (int size = TailBytes; ; size *= 16)
        {
            ReadOnlySpan<char> text = Tail(name, size, out bool isWhole).AsSpan().TrimEnd();
            int start = text.LastIndexOfAny('\n', '\r') + 1;
            if (start > 0 || isWhole || size >= LineReader.LongestLine)
            {
                return text.IsEmpty ? null : text[start..].Trim().TrimStart('\uFEFF').ToString();
            }
        }
    }

    /// <summary>
    /// The last line of stdout and of stderr, to end a sentence with. Solvers often sign off after saying what went
    /// wrong, so the last line that sounds like that comes too.
    /// </summary>
    public string LastWords() => LastWordsIn(Launch.Output, Launch.Errors);

    /// <inheritdoc cref="LastWords"/>
    public string LastWordsIn(params string[] logs)
    {
        string?[] Said(string name)
        {
            string[] lines = Tail(name, TailBytes, out _).Split(['\n', '\r'], StringSplitOptions.TrimEntries);
            return [Array.FindLast(lines, Complaint().IsMatch), LastLine(name)];
        }

        string[] words = [.. logs.SelectMany(Said).OfType<string>().Distinct()];
        return words.Length == 0 ? "" : $" after writing {string.Join(" and ", words.Select(Quote.Of))}";
    }

    [GeneratedRegex(@"error|fatal|fail|denied|cannot|unable|diverge", RegexOptions.IgnoreCase)]
    private static partial Regex Complaint();

    private static void Copy(string source, string target)
    {
        if (!Directory.Exists(source))
        {
            File.Copy(source, target);
            return;
        }

        Directory.CreateDirectory(target);
        foreach (string inner in Directory.GetFileSystemEntries(source))
        {
            Copy(inner, System.IO.Path.Join(target, System.IO.Path.GetFileName(inner)));
        }
    }

    /// <summary>Windows lets few users make links, so the others get a copy.</summary>
    private void Link(InputFile file)
    {
        string link = this[file.Name];
        if (System.IO.Path.Exists(link))
        {
            return;
        }

        try
        {
            File.Delete(link);
            _ = file.IsFolder
                ? Directory.CreateSymbolicLink(link, file.Source)
                : File.CreateSymbolicLink(link, file.Source);
        }
        catch (Exception error)
            when (OperatingSystem.IsWindows() && error is IOException or UnauthorizedAccessException)
        {
            // The copy follows.
        }

        if (OperatingSystem.IsWindows() && !System.IO.Path.Exists(link))
        {
            Copy(file.Source, link);
        }
    }

    private string Tail(string name, int size, out bool isWhole)
    {
        isWhole = true;
        if (!File.Exists(this[name]))
        {
            return "";
        }

        using var stream = new FileStream(this[name], FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        long length = stream.Length;
        byte[] tail = new byte[Math.Min(size, length)];
        isWhole = tail.Length == length;
        stream.Position = length - tail.Length;
        return Encoding.UTF8.GetString(tail, 0, stream.ReadAtLeast(tail, tail.Length, throwOnEndOfStream: false));
    }
}
