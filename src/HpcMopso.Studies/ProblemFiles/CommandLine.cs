using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.ProblemFiles;

/// <summary>
/// A program and its arguments. Programs run in work folders, so words that name files beside the problem file are made
/// absolute.
/// </summary>
/// <param name="Folder">The problem file's folder.</param>
/// <param name="Words">The program and its arguments, with their placeholders.</param>
/// <param name="Written">The same as the file has them.</param>
internal sealed record CommandLine(string Folder, string[] Words, string[] Written)
{
    /// <summary>The files that it names by a path from the problem file's folder.</summary>
    public IEnumerable<string> LocalFiles =>
        from word in Words.Zip(Written)
        let written = word.Second[StartOfPath(word.Second)..]
        where !Path.IsPathRooted(written) && File.Exists(Path.Combine(Folder, written))
        where Path.IsPathRooted(word.First[StartOfPath(word.First)..])
        select written;

    /// <param name="entry">The list of words.</param>
    /// <param name="folder">The problem file's folder.</param>
    /// <param name="local">By absolute path, the files that stand for one in the work folder.</param>
    /// <param name="mayComeLater">Whether a program that is not here now may be there when it is run.</param>
    public static CommandLine Read(
        TomlEntry entry,
        string folder,
        Dictionary<string, string> local,
        Func<string, bool> mayComeLater
    )
    {
        if (entry.Texts is not [{ Length: > 0 } program, .. var arguments])
        {
            throw entry.Error(
                $"'{entry.Name}' must list the program and then its arguments, such as [\"python3\", \"model.py\"]"
            );
        }

        string found = Find(program, folder)
            ?? (mayComeLater(program) ? program : throw NotFound(entry, program, folder));
        string[] words =
        [
            local.TryGetValue(found, out string? name) ? $"./{name}" : found,
            .. arguments.Select(word => Anchor(word, folder, local)),
        ];
        return new CommandLine(folder, words, entry.Texts);
    }

    /// <summary>Where a path would begin in a word, which is after the sign of --option=path.</summary>
    public static int StartOfPath(string word) => word.StartsWith('-') ? word.IndexOf('=') + 1 : 0;

    public static bool HasFolder(string word) => word.AsSpan().ContainsAny('/', Path.DirectorySeparatorChar);

    private static string? Find(string program, string folder)
    {
        string[] places = HasFolder(program)
            ? []
            : (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        IEnumerable<string> onPath = places.Select(place => Path.GetFullPath(Path.Join(place, program)));
        return onPath
            .Prepend(Path.GetFullPath(program, folder))
            .Select(Programs.Runnable)
            .FirstOrDefault(path => path != null);
    }

    private static InvalidDataException NotFound(TomlEntry entry, string program, string folder)
    {
        string local = Path.GetFullPath(program, folder);
        if (File.Exists(local))
        {
            string remedy = OperatingSystem.IsWindows() ? "" : "use chmod +x, or ";
            return entry.Error($"'{local}' is not executable; {remedy}put its interpreter first in the command");
        }

        string hint = program.Contains(' ') ? "; no shell is used, so list each word on its own" : "";
        return entry.Error($"the program {Quote.Of(program)} is neither beside this file nor on PATH{hint}");
    }

    /// <summary>A bare word only counts if it names a file, since one like "run" may happen to name a folder.</summary>
    private static string Anchor(string word, string folder, Dictionary<string, string> local)
    {
        int start = StartOfPath(word);
        string path = Path.Combine(folder, word[start..]);
        if (local.TryGetValue(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)), out string? name))
        {
            return word[..start] + name;
        }

        return File.Exists(path) || (Directory.Exists(path) && HasFolder(word)) ? word[..start] + path : word;
    }
}
