using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Reports;

/// <summary>Makes fronts fit for one page: each with a name of its own, and with the first one's objectives.</summary>
internal static class Comparison
{
    public const int MostFronts = 20;

    public static PageFront[] Of(IReadOnlyList<PageFront> fronts)
    {
        Problems.Check.Range("the number of runs to compare", fronts.Count, 1, MostFronts);
        HashSet<string> taken = [];
        string Unused(string name, int place) => taken.Add(name) ? name : Unused($"{name} ({place + 1})", place);
        return [.. fronts.Select((front, place) => Like(fronts[0], front) with { Name = Unused(front.Name, place) })];
    }

    private static string Describe(PageFront front) =>
        Quote.List(
            front.ObjectiveNames.Zip(front.Maximize, (name, maximize) => $"{name} ({(maximize ? "max" : "min")})")
        );

    private static PageFront Like(PageFront first, PageFront front)
    {
        if (front == first)
        {
            return front;
        }

        int[] order = Array.ConvertAll(first.ObjectiveNames, name => Array.IndexOf(front.ObjectiveNames, name));
        bool areAlike =
            order.Order().SequenceEqual(Enumerable.Range(0, front.Objectives.Length))
            && order.Select(d => front.Maximize[d]).SequenceEqual(first.Maximize);
        if (!areAlike)
        {
            throw new ArgumentException(
                $"{first.Name} has the objectives {Describe(first)}, but {front.Name} has {Describe(front)}; "
                    + "'hpcmopso report' compares the columns that --objectives and --maximize name"
            );
        }

        int m = order.Length;
        return front with
        {
            Objectives = Array.ConvertAll(order, d => front.Objectives[d]),
            Maximize = first.Maximize,
            Values = [.. front.Values.Select((_, cell) => front.Values[cell - (cell % m) + order[cell % m]])],
        };
    }
}
