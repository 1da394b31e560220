using System.Runtime.CompilerServices;
using HpcMopso.Simd;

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
        TakeByChance(x[..certain], donor, 0, share);
        Take(x, donor, certain);
        TakeByChance(x, donor, certain + 1, share);
    }

    /// <summary>Each axis from the first on has that chance.</summary>
    private void TakeByChance(Span<double> x, ReadOnlySpan<double> donor, int first, double share)
    {
        var trials = new Trials(Random, share);
        int k = first + trials.FailuresAmong(x.Length - first);
        while (k < x.Length)
        {
            Take(x, donor, k++);
            k += trials.FailuresAmong(x.Length - k);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Take(Span<double> x, ReadOnlySpan<double> donor, int k) =>
        x[k] = Space.IsOrdered(k) ? donor[k] + (Blur * (donor[k] - x[k]) * Random.Bell()) : donor[k];
}
