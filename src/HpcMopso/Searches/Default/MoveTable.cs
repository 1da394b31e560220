using HpcMopso.Searches.Default.Moves;

namespace HpcMopso.Searches.Default;

/// <summary>The moves of the present revision, and their share of the points.</summary>
internal static class MoveTable
{
    private const double Entering = 0.25;

    public static MoveShare[] For(MoveContext context)
    {
        // The more axes, the longer a learnt step takes to pay, so the less it gets on trust.
        double trust = 1.0 / Math.Max(10, context.Run.Space.Axes);
        return
        [
            new(new FlightMove(context), 0.7, Entering: Entering),
            new(new Kick(context), 3.8, Entering: Entering),
            new(new FineKick(context), 2.5, Entering: Entering),
            new(new Graft(context), 0.7, Entering: Entering),
            new(new Crossover(context), 0.7, Entering: Entering),
            new(new NeighbourDifference(context), 1.1, Entering: Entering),
            new(new Blend(context), 0.4, Floor: 0.03, Worth: 0.8, Entering: Entering),
            new(new LearntStep(context), 2.2, Floor: trust, Worth: 1.3, Entering: 0.1),
            new(new Repair(context), 2.5, Entering: Entering),
            new(new Trade(context), 2, Entering: Entering),
            new(new Flip(context), 12, Floor: 0.05, Entering: Entering),
        ];
    }

    /// <summary>The table, with no share for one move.</summary>
    public static Func<MoveContext, MoveShare[]> Without(Func<MoveContext, MoveShare[]> table, string? name) =>
        context =>
            Array.ConvertAll(table(context), share => share.Move.Name == name ? share with { Weight = 0 } : share);
}
