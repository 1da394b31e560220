using HpcMopso.Storage.Hosts;

namespace HpcMopso.Studies.Folders;

/// <summary>
/// A file of a run that people open. On Windows a spreadsheet keeps it from being replaced, which must not end the run.
/// The results then go to a stand-in, such as front.new1.csv, and the stand-in with the highest number is the current
/// file.
/// </summary>
internal sealed class ResultFile(string usual, IListener listener)
{
    public string Current => StandIns() is [.., int last] ? StandIn(last) : usual;

    /// <param name="write">Replaces the file at a path.</param>
    public void Write(Action<string> write)
    {
        int[] old = StandIns();
        if (TryWrite(write, usual) && old.All(number => TryDelete(StandIn(number))))
        {
            return;
        }

        if (old is [.., int last] && TryWrite(write, StandIn(last)))
        {
            return;
        }

        string next = StandIn(old.LastOrDefault() + 1);
        write(next);
        Array.ForEach(old, number => TryDelete(StandIn(number)));
        listener.Say($"Another program holds {usual} or a copy of it open, so the latest results are in {next}.");
    }

    /// <summary>With its stand-ins.</summary>
    public void Delete() => Array.ForEach([usual, .. StandIns().Select(StandIn)], File.Delete);

    private static bool TryDelete(string path)
    {
        try
        {
            File.Delete(path);
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    private static bool TryWrite(Action<string> write, string path)
    {
        try
        {
            write(path);
            return true;
        }
        catch (FileHeldException)
        {
            return false;
        }
    }

    private string StandIn(int number) => Path.ChangeExtension(usual, $"new{number}{Path.GetExtension(usual)}");

    private int[] StandIns()
    {
        string folder = Path.GetDirectoryName(Path.GetFullPath(usual))!;
        string stem = $"{Path.GetFileNameWithoutExtension(usual)}.new";
        int Number(string path) =>
            int.TryParse(Path.GetFileNameWithoutExtension(path).AsSpan(stem.Length), out int number) ? number : 0;
        string[] paths = Directory.Exists(folder)
            ? Directory.GetFiles(folder, $"{stem}*{Path.GetExtension(usual)}")
            : [];
        return [.. paths.Select(Number).Where(number => number > 0).Order()];
    }
}
