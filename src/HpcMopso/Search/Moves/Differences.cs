namespace HpcMopso;

/// <summary>Adds a share of the difference of two personal bests, which follows the swarm's own spread in every variable at once.</summary>
internal sealed class SwarmDifference(MoveContext context) : Move(context)
{
    private const double LogOfLeastShare = -3;

    public override void Apply(Span<double> x) => AddDifference(x, PortableMath.Exp(LogOfLeastShare * Random.Uniform()), Context.PersonalBest(), Context.PersonalBest());
}

/// <summary>Adds a multiple of the difference of two members near the leader, which points along the Pareto set even where that is curved.</summary>
internal sealed class NeighbourDifference(MoveContext context) : Move(context)
{
    private const double Spread = 0.9, LogOfMostSamples = 2.5;

    public override void Apply(Span<double> x)
    {
        int samples = (int)PortableMath.Exp(LogOfMostSamples * Random.Uniform());
        ReadOnlySpan<double> a = Nearest(x, samples), b = Nearest(x, samples);
        AddDifference(x, Spread * Random.Bell(), a, a == b ? x : b);
    }

    /// <summary>The nearest of some random members; of personal bests while there are hardly any members.</summary>
    private ReadOnlySpan<double> Nearest(ReadOnlySpan<double> x, int samples)
    {
        Repository archive = Context.Archive;
        ReadOnlySpan<double> nearest = default;
        double least = double.PositiveInfinity;
        for (int i = 0; i < samples; i++)
        {
            ReadOnlySpan<double> other = archive.Count < 3 ? Context.PersonalBest() : archive.Unit(archive.RandomSlot(Random));
            if (Space.SquaredDistance(x, other) is > 0 and double distance && distance < least)
            {
                nearest = other;
                least = distance;
            }
        }

        return nearest.IsEmpty ? Context.PersonalBest() : nearest;
    }
}
