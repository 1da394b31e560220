using System.Text.Json.Nodes;
using HpcMopso.Storage;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Folders;

/// <summary>run.json: what resume needs beside the checkpoint.</summary>
/// <param name="Builtin">The name of a built-in problem, or null.</param>
/// <param name="Objectives">The number of objectives.</param>
/// <param name="Variables">The number of variables.</param>
/// <param name="ProblemFile">Where the problem file is, or was last. Null if there is none.</param>
/// <param name="Workers">The number of workers of the last session.</param>
internal sealed record Manifest(string? Builtin, int Objectives, int Variables, string? ProblemFile, int Workers)
{
    /// <summary>Version 2 adds "function". A run that has none is still written as version 1.</summary>
    private const int Format = 2;

    /// <summary>The runs and tables that it started from.</summary>
    public string[] From { get; init; } = [];

    /// <summary>The names of its problem file's cases.</summary>
    public string[] Cases { get; init; } = [];

    /// <summary>If 'evaluate' began it, how often each design of the one table in <see cref="From"/> is run.</summary>
    public int? Repeat { get; init; }

    /// <summary>
    /// Null if the run evaluates a function of some program, and only that program can go on with it.
    /// </summary>
    public string? Name => Builtin ?? Path.GetFileNameWithoutExtension(ProblemFile);

    public static Manifest Read(RunFiles files)
    {
        string advice = $"This writes it again, and keeps every evaluation: {files.Command("recover")}";
        try
        {
            return Json.Read(files.Manifest, Format, json => Parse(json, files));
        }
        catch (FileNotFoundException error)
        {
            throw new InvalidDataException($"'{files.Manifest}' is missing. {advice}", error);
        }
        catch (InvalidDataException error) when (error.InnerException != null)
        {
            throw new InvalidDataException($"{error.Message.TrimEnd('.')}. {advice}", error);
        }
    }

    /// <summary>Null if it is missing or damaged. One from a newer release is neither, and is refused.</summary>
    public static Manifest? TryRead(RunFiles files)
    {
        try
        {
            return File.Exists(files.Manifest) ? Read(files) : null;
        }
        catch (InvalidDataException error) when (error.InnerException != null)
        {
            return null;
        }
    }

    /// <summary>The problem file is noted both ways, so that the run may move with it or without it.</summary>
    public void Write(RunFiles files)
    {
        // Every system takes forward slashes.
        string Relative(string path) =>
            Path.GetRelativePath(files.Folder, path).Replace(Path.DirectorySeparatorChar, '/');
        var json = new JsonObject
        {
            ["format"] = Name == null ? Format : 1,
            ["builtin"] = Builtin,
            ["n_obj"] = Objectives,
            ["n_var"] = Variables,
            ["problem_file"] = ProblemFile == null ? null : Json.Array([Relative(ProblemFile), ProblemFile]),
            ["workers"] = Workers,
            ["from"] = Json.Array(From),
        };
        if (Name == null)
        {
            json["function"] = true;
        }

        if (Cases is [_, ..])
        {
            json["cases"] = Json.Array(Cases);
        }

        if (Repeat != null)
        {
            json["repeat"] = Repeat;
        }

        DurableFile.Replace(files.Manifest, stream => Json.Write(stream, json));
    }

    private static Manifest Parse(JsonObject json, RunFiles files)
    {
        int Whole(string key) => Json.Need(json, key).GetValue<int>();
        string Find(JsonArray places)
        {
            string[] paths = [.. places.Select(place => Path.GetFullPath($"{place}", Path.GetFullPath(files.Folder)))];
            return Array.Find(paths, File.Exists) ?? paths.Last();
        }

        string? builtin = json["builtin"]?.GetValue<string>();
        bool isOfFunction = json["function"]?.GetValue<bool>() ?? false;
        string? file = builtin == null && !isOfFunction ? Find(Json.Need(json, "problem_file").AsArray()) : null;
        return new Manifest(builtin, Whole("n_obj"), Whole("n_var"), file, Whole("workers"))
        {
            From = [.. json["from"]?.AsArray().Select(source => $"{source}") ?? []],
            Cases = json["cases"] == null ? [] : Json.Texts(json, "cases"),
            Repeat = json["repeat"]?.GetValue<int>(),
        };
    }
}
