namespace HpcMopso.Solvers.Platform.Unix;

/// <summary>The leader of a session, and all that it has started. Without /proc none of them can be seen.</summary>
internal sealed class Family(int leader)
{
    // Those that were seen, since one that leaves the session cannot be traced once its parent is gone.
    private HashSet<int> _members = [];

    /// <summary>Those that run now, each with its process group.</summary>
    public (int Id, int Group)[] Living()
    {
        Entry[] all = OperatingSystem.IsLinux() ? [.. Directory.GetDirectories("/proc").SelectMany(Read)] : [];
        ILookup<int, Entry> byParent = all.ToLookup(entry => entry.Parent);
        List<Entry> found = [.. all.Where(entry => entry.Session == leader || _members.Contains(entry.Id))];
        _members = [.. found.Select(entry => entry.Id)];
        for (int next = 0; next < found.Count; next++)
        {
            found.AddRange(byParent[found[next].Id].Where(child => _members.Add(child.Id)));
        }

        return [.. found.Select(entry => (entry.Id, entry.Group))];
    }

    /// <summary>Nothing for a process that has ended. Its name, in brackets, may hold anything.</summary>
    private static Entry[] Read(string folder)
    {
        try
        {
            string stat = int.TryParse(Path.GetFileName(folder), out int id) ? File.ReadAllText($"{folder}/stat") : "";
            return
                stat[(stat.LastIndexOf(')') + 1)..].Split(' ') is [_, not "Z", var parent, var group, var session, ..]
                ? [new Entry(id, int.Parse(parent), int.Parse(group), int.Parse(session))]
                : [];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }

    private sealed record Entry(int Id, int Parent, int Group, int Session);
}
