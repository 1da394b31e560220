namespace HpcMopso.Tests;

/// <summary>A folder for one test's run.</summary>
internal sealed class ScratchFolder : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory();

    public string Checkpoint => Path.Join(_folder.FullName, "checkpoint");

    public string Journal => Checkpoint + ".journal";

    public string PathOf(string name) => Path.Join(_folder.FullName, name);

    /// <summary>Returns its path.</summary>
    public string Write(string name, string text)
    {
        File.WriteAllText(PathOf(name), text);
        return PathOf(name);
    }

    /// <summary>A copy of a run as a kill would leave it now.</summary>
    public static ScratchFolder CopyOf(string checkpoint)
    {
        var copy = new ScratchFolder();
        foreach (string ending in new[] { "", ".journal" }.Where(ending => File.Exists(checkpoint + ending)))
        {
            File.Copy(checkpoint + ending, copy.Checkpoint + ending);
        }

        return copy;
    }

    public void Dispose() => _folder.Delete(recursive: true);
}
