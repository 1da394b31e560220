using HpcMopso.Engine.Earlier;

namespace HpcMopso;

/// <summary>
/// Turns the evaluations of an earlier problem into start points for a new one. Everything is matched by name.
/// </summary>
public static class EarlierRun
{
    /// <summary>
    /// The variables must have the same names, in any order, and the objectives must be among the earlier outputs.
    /// Bounds, labels, limits and directions may differ. If a constraint with limits was not recorded, the points are
    /// evaluated again.
    /// </summary>
    public static IReadOnlyList<StartPoint> AsStarts(
        this IEnumerable<Evaluation> evaluations,
        Problem earlier,
        Problem problem
    ) => new Matcher(problem).Match(NamedTable.OfRun("the earlier run", earlier, evaluations, front: null)).Starts;
}
