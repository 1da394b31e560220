namespace HpcMopso.Storage.Version1.Search;

/// <summary>Takes a random share of the variables, slightly blurred, from another leader or a personal best.</summary>
internal sealed class Crossover(MoveContext context) : LeaderMove(context)
{
    private const double PersonalBestChance = 0.4;
    private const double LargestShare = 0.55;
    private const double Blur = 0.01;

    public override void Apply(Span<double> x)
    {
        bool fromSwarm = Random.Chance(PersonalBestChance);
        ReadOnlySpan<double> donor = fromSwarm ? Context.PersonalBest() : Context.Leader(mayBeWinner: true, out _);
        double share = LargestShare * Random.Uniform();
        int certain = Random.Below(x.Length);
        for (int k = 0; k < x.Length; k++)
        {
            if (k == certain || Random.Chance(share))
            {
                x[k] = Space.IsOrdered(k) ? donor[k] + (Blur * (donor[k] - x[k]) * Random.Bell()) : donor[k];
            }
        }
    }
}
