using HpcMopso.Simd;

namespace HpcMopso.Searches.Default.Moves;

/// <summary>
/// Adds a multiple of the difference of two members near the leader, which points along the Pareto set even where that
/// is curved.
/// </summary>
internal sealed class NeighbourDifference(MoveContext context) : LeaderMove(context)
{
    private const double Spread = 0.9;
    private const double LogOfMostSamples = 2.5;

    /// <summary>With fewer members than this, personal bests stand in for them.</summary>
    private const int EnoughMembers = 3;

    public override string Name => "neighbour difference";

    public override double Weight => 0.9;

    public override void Apply(Span<double> x)
    {
        int samples = (int)PortableMath.Exp(LogOfMostSamples * Random.Uniform());
        ReadOnlySpan<double> a = Nearest(x, samples);
        ReadOnlySpan<double> b = Nearest(x, samples);
        AddDifference(x, Spread * Random.Bell(), a, a == b ? x : b);
    }

    /// <summary>The nearest of some random members.</summary>
    private ReadOnlySpan<double> Nearest(ReadOnlySpan<double> x, int samples)
    {
        ReadOnlySpan<double> nearest = default;
        double least = double.PositiveInfinity;
        for (int i = 0; i < samples; i++)
        {
            ReadOnlySpan<double> other =
                Archive.Count < EnoughMembers ? Context.PersonalBest() : Archive.Unit(Archive.RandomSlot(Random));
            double distance = Space.SquaredDistance(x, other);
            if (distance > 0 && distance < least)
            {
                nearest = other;
                least = distance;
            }
        }

        return nearest.IsEmpty ? Context.PersonalBest() : nearest;
    }
}
