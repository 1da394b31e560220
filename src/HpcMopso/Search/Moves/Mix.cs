namespace HpcMopso;

/// <summary>Takes a random share of the variables, slightly blurred, from another leader or a personal best.</summary>
internal sealed class Mix(MoveContext context) : Move(context)
{
    private const double PersonalBestChance = 0.4, LargestShare = 0.55, Blur = 0.01;

    public override void Apply(Span<double> x)
    {
        ReadOnlySpan<double> donor = Random.Chance(PersonalBestChance) ? Context.PersonalBest() : Context.Leader(mayBeWinner: true, out _);
        double share = LargestShare * Random.Uniform();
        for (int k = 0, certain = Random.Below(x.Length); k < x.Length; k++)
        {
            if (k == certain || Random.Chance(share))
            {
                x[k] = Space.IsChoice(k) ? donor[k] : donor[k] + (Blur * (donor[k] - x[k]) * Random.Bell());
            }
        }
    }
}
