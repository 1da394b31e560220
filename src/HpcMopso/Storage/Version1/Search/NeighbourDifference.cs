using HpcMopso.Simd;

namespace HpcMopso.Storage.Version1.Search;

/// <summary>
/// Adds a multiple of the difference of two members near the leader, which points along the Pareto set even where that
/// is curved.
/// </summary>
internal sealed class NeighbourDifference(MoveContext context) : LeaderMove(context)
{
    private const double Spread = 0.9;
    private const double LogOfMostSamples = 2.5;

    public override void Apply(Span<double> x)
    {
        int samples = (int)PortableMath.Exp(LogOfMostSamples * Random.Uniform());
        ReadOnlySpan<double> a = Context.Nearest(x, samples);
        ReadOnlySpan<double> b = Context.Nearest(x, samples);
        AddDifference(x, Spread * Random.Bell(), a, a == b ? x : b);
    }
}
