namespace HpcMopso.Searches.Default.Moves;

/// <summary>The moves, and their share of the points.</summary>
internal static class MoveTable
{
    /// <summary>Those that have a use on the problem.</summary>
    public static MoveShare[] For(MoveContext context)
    {
        MoveShare[] all =
        [
            new(Part.Flight, new LocalFlight(context, closesIn: false), Weight: 2.5, Floor: 0.019),
            new(Part.Flight, new LocalFlight(context, closesIn: true), Weight: 1.4, Floor: 0.08),
            new(Part.Kick, new Kick(context, echoes: false), Weight: 1.9, Floor: 0.047),
            new(Part.Echo, new Kick(context, echoes: true), Weight: 5.5, Floor: 0.07),
            new(Part.FineKick, new FineKick(context), Weight: 3.3, Floor: 0.1, Bonus: 15),
            new(Part.Graft, new Graft(context), Weight: 0.8, Floor: 0.063, Bonus: 4),
            new(Part.Crossover, new Crossover(context), Weight: 2, Floor: 0.06),
            new(Part.Repair, new Repair(context), Weight: 4.8, Floor: 0.076),
            new(Part.Trade, new Trade(context), Weight: 3.9, Floor: 0.061),
            new(Part.Flip, new Flip(context), Weight: 20, Floor: 0.05),
            new(Part.Switch, new Switch(context), Weight: 2, Floor: 0.1),
            new(Part.Flight, new PaperFlight(context), Weight: 1, Floor: 0.5),
        ];
        MoveShare[] useful = Array.FindAll(all, share => share.Move.Applies && share.Part != context.Without);
        return context.Run.Measurements == null ? useful : Array.ConvertAll(useful, UnderNoise);
    }

    /// <summary>Small steps are lost in noise. Flights average their guides' errors, and kicks are large.</summary>
    private static MoveShare UnderNoise(MoveShare share)
    {
        double factor = share.Part switch
        {
            Part.Flight or Part.Kick => 2,
            Part.Echo or Part.FineKick => 0.55,
            _ => 1,
        };
        return share with { Weight = factor * share.Weight, Floor = factor * share.Floor };
    }
}
