using HpcMopso.Simd;

namespace HpcMopso.Storage.Version1.Search;

/// <summary>
/// Adds a share of the difference of two personal bests, which follows the swarm's own spread in every variable at
/// once.
/// </summary>
internal sealed class SwarmDifference(MoveContext context) : LeaderMove(context)
{
    private const double LogOfLeastShare = -3;

    public override void Apply(Span<double> x)
    {
        double share = PortableMath.Exp(LogOfLeastShare * Random.Uniform());
        ReadOnlySpan<double> a = Context.PersonalBest();
        ReadOnlySpan<double> b = Context.PersonalBest();
        AddDifference(x, share, a, b);
    }
}
