using System.Text.Json.Nodes;
using HpcMopso.Cli.Folders;
using HpcMopso.Cli.Simulators;
using HpcMopso.Cli.Text;
using HpcMopso.Storage;

namespace HpcMopso.Cli.Runs;

/// <summary>run.json: what resume needs beside the checkpoint.</summary>
internal sealed record Manifest(ProblemSource Source, int Workers)
{
    private const int Format = 1;

    /// <param name="files">The run.</param>
    /// <param name="problemFile">Takes the place of the one that the run names.</param>
    public static Manifest Read(RunFiles files, string? problemFile)
    {
        (string? builtin, int objectives, int variables, string[] places, int workers) = ReadFields(files);
        if (builtin != null && problemFile == null)
        {
            return new Manifest(ProblemSource.Find(builtin, objectives, variables), workers);
        }

        problemFile ??= places
            .Select(place => Path.GetFullPath(place, Path.GetFullPath(files.Folder)))
            .FirstOrDefault(File.Exists);
        if (problemFile == null)
        {
            throw new FileNotFoundException("the run's problem file has moved: name it with --problem");
        }

        return new Manifest(new ProblemSource(null, ProblemFile.Read(problemFile)), workers);
    }

    /// <summary>One from a newer release is not damaged, and must not be replaced.</summary>
    public static bool IsDamaged(RunFiles files)
    {
        try
        {
            ReadFields(files);
            return false;
        }
        catch (InvalidDataException error) when (error.InnerException != null)
        {
            return true;
        }
    }

    /// <summary>The problem file is noted both ways, so that the run may move with it or without it.</summary>
    public void Write(RunFiles files)
    {
        string? path = Source.File?.Path;
        var json = new JsonObject
        {
            ["format"] = Format,
            ["builtin"] = Source.Builtin?.Name,
            ["n_obj"] = Source.Problem.Objectives.Count,
            ["n_var"] = Source.Problem.Variables.Count,
            ["problem_file"] = path == null ? null : Json.Array([Path.GetRelativePath(files.Folder, path), path]),
            ["workers"] = Workers,
        };
        DurableFile.Replace(files.Manifest, stream => Json.Write(stream, json));
    }

    private static Fields ReadFields(RunFiles files)
    {
        string advice = $"This writes it again, and keeps every evaluation: {files.Command("recover")}";
        try
        {
            return Json.Read(files.Manifest, Format, Fields.From);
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

    private sealed record Fields(string? Builtin, int Objectives, int Variables, string[] Places, int Workers)
    {
        public static Fields From(JsonObject json)
        {
            int Whole(string key) => Json.Need(json, key).GetValue<int>();
            string? builtin = json["builtin"]?.GetValue<string>();
            string[] places =
                builtin != null ? [] : [.. Json.Need(json, "problem_file").AsArray().Select(place => $"{place}")];
            return new Fields(builtin, Whole("n_obj"), Whole("n_var"), places, Whole("workers"));
        }
    }
}
