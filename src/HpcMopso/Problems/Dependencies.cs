namespace HpcMopso.Problems;

/// <summary>Orders things that need each other, such as conditions and formulas.</summary>
internal static class Dependencies
{
    /// <summary>Kahn's topological sort: each item comes after those that it needs.</summary>
    /// <param name="count">The items are numbered from 0.</param>
    /// <param name="needs">Of an item.</param>
    /// <param name="cycle">Some items that need each other in a ring, if there are any. They have no order.</param>
    public static int[] Order(int count, Func<int, IEnumerable<int>> needs, out int[] cycle)
    {
        int[] all = [.. Enumerable.Range(0, count)];
        ILookup<int, int> users = all.SelectMany(needs, (user, used) => (user, used))
            .ToLookup(edge => edge.used, edge => edge.user);
        int[] waiting = Array.ConvertAll(all, item => needs(item).Count());
        List<int> order = [.. all.Where(item => waiting[item] == 0)];
        for (int done = 0; done < order.Count; done++)
        {
            foreach (int user in users[order[done]])
            {
                waiting[user]--;
                if (waiting[user] == 0)
                {
                    order.Add(user);
                }
            }
        }

        cycle = order.Count == count ? [] : Cycle(waiting, needs);
        return [.. order];
    }

    /// <summary>Every item that still waits needs another that does, so following them leads into a ring.</summary>
    private static int[] Cycle(int[] waiting, Func<int, IEnumerable<int>> needs)
    {
        var path = new List<int>();
        var visited = new HashSet<int>();
        int item = Array.FindIndex(waiting, count => count > 0);
        for (; visited.Add(item); item = needs(item).First(needed => waiting[needed] > 0))
        {
            path.Add(item);
        }

        return [.. path[path.IndexOf(item)..].Order()];
    }
}
