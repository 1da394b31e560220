namespace HpcMopso.Studies.ProblemFiles;

/// <summary>A file or a folder that every work folder gets, and its path there.</summary>
internal sealed record InputFile(string Source, string Name, bool IsFolder)
{
    /// <summary>Whether the work folder gets a link to it, and no copy.</summary>
    public bool IsLink { get; init; }

    /// <summary>Whether a path of the work folder is it, or lies in it.</summary>
    public bool Holds(string name) => $"{Normal(name)}/".StartsWith($"{Name}/", StringComparison.Ordinal);

    private static string Normal(string name) =>
        string.Join('/', name.Split('/', '\\').Where(part => part is not ("" or ".")));
}

/// <summary>Reads the keys 'files' and 'links': files, whole folders, and patterns with * and ?.</summary>
internal static class InputFiles
{
    private const int MostFiles = 100_000;
    private const int Deepest = 32;

    /// <summary>A folder comes before what it holds.</summary>
    public static InputFile[] Read(TomlEntry? entry, string folder)
    {
        var files = new List<InputFile>();
        var tops = new Dictionary<string, string>();
        foreach (string word in entry?.Texts ?? [])
        {
            string path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(word, folder));
            foreach (string source in Sources(entry!, path == folder ? Path.Join(path, "*") : path))
            {
                string name = Path.GetFileName(source);
                bool wasNamed = source == path && File.Exists(source);
                if (!wasNamed && tops.GetValueOrDefault(name, source) != source)
                {
                    throw entry!.Error($"'{source}' and '{tops[name]}' would both be '{name}'; list their folders");
                }

                tops[name] = source;
                Add(entry!, files, source, name);
            }
        }

        return [.. files];
    }

    /// <summary>A folder is linked as a whole.</summary>
    public static InputFile[] ReadLinks(TomlEntry? entry, string folder) =>
        [
            .. from word in entry?.Texts ?? []
            from source in Sources(entry!, Path.TrimEndingDirectorySeparator(Path.GetFullPath(word, folder)))
            select new InputFile(source, Path.GetFileName(source), Directory.Exists(source)) { IsLink = true },
        ];

    private static string[] Sources(TomlEntry entry, string path)
    {
        if (path.Contains("**", StringComparison.Ordinal) && !Path.Exists(path))
        {
            throw entry.Error("** is not supported; name a folder, and all that it holds is copied");
        }

        string[] found = [.. Matching(path).Order(StringComparer.Ordinal)];
        return found.Length > 0 ? found : throw entry.Error($"there is no file '{path}'");
    }

    /// <summary>As in a shell, a pattern passes over hidden names unless it starts with a dot.</summary>
    private static IEnumerable<string> Matching(string path)
    {
        if (Path.Exists(path) || !path.AsSpan().ContainsAny('*', '?'))
        {
            return Path.Exists(path) ? [path] : [];
        }

        string pattern = Path.GetFileName(path);
        var options = new EnumerationOptions { AttributesToSkip = pattern.StartsWith('.') ? 0 : FileAttributes.Hidden };
        return Matching(Path.GetDirectoryName(path)!)
            .Where(Directory.Exists)
            .SelectMany(parent => Directory.EnumerateFileSystemEntries(parent, pattern, options));
    }

    /// <summary>A run's own folder often lies among the inputs, and must not be copied into itself.</summary>
    private static void Add(TomlEntry entry, List<InputFile> files, string source, string name)
    {
        if (File.Exists(Path.Join(source, "run.json")) && File.Exists(Path.Join(source, "checkpoint")))
        {
            return;
        }

        if (files.Count == MostFiles || name.AsSpan().Count(Path.DirectorySeparatorChar) > Deepest)
        {
            throw entry.Error($"'files' may hold {MostFiles} files, {Deepest} folders deep; '{source}' is beyond that");
        }

        bool isFolder = Directory.Exists(source);
        files.Add(new InputFile(source, name, isFolder));
        foreach (string inner in isFolder ? Directory.GetFileSystemEntries(source) : [])
        {
            Add(entry, files, inner, $"{name}/{Path.GetFileName(inner)}");
        }
    }
}
