using HpcMopso.Simd;

namespace HpcMopso.Searches.Default.Moves;

/// <summary>
/// A random mean of the leader and some members near it. Members lie scattered round the Pareto set, so their errors
/// partly cancel, and the mean fills a gap between them.
/// </summary>
internal sealed class Blend(MoveContext context) : LeaderMove(context)
{
    private const int Partners = 3;
    private const double LogOfMostSamples = 1.5;

    public override string Name => "blend";

    public override bool Applies => Space.UnorderedAxes.Length < Space.Axes;

    public override void Apply(Span<double> x)
    {
        if (Archive.Count <= Partners)
        {
            return;
        }

        int samples = 1 + (int)PortableMath.Exp(LogOfMostSamples * Random.Uniform());
        double total = 1 - Random.Uniform();
        for (int partner = 0; partner < Partners; partner++)
        {
            double weight = Random.Uniform();
            total += weight;
            AddDifference(x, weight / total, Context.Nearest(x, samples), x);
        }
    }
}
