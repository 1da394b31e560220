using HpcMopso.Engine.Ledger;
using HpcMopso.Models;
using HpcMopso.Simd;

namespace HpcMopso.Engine.Predictions;

/// <summary>A design with results, and its place on the model's axes.</summary>
internal sealed record Case(double[] Point, Evaluation[] Results);

/// <summary>Chooses and orders the designs that models learn from.</summary>
internal static class Corpus
{
    /// <summary>Too many designs are first thinned evenly, to this many times as many as are wanted.</summary>
    private const int Surplus = 3;

    /// <summary>
    /// All, or a well-spread choice of them, since a search crowds its points round the front. They are in a random
    /// order, but for some well-spread ones that lead, on which models are tuned.
    /// </summary>
    public static Case[] Of(IGrouping<DesignKey, Evaluation>[] designs, Features features, int most, int mostTuned)
    {
        int size = Math.Min(designs.Length, Surplus * most);
        Case[] cases =
        [
            .. from i in Enumerable.Range(0, size)
            let results = designs[(int)((long)i * designs.Length / size)].ToArray()
            let point = features.Of(results[0].X)
            where point != null && features.KeepsFixed(results[0].X)
            select new Case(point, results),
        ];
        cases = cases.Length > most ? Spread(cases, most) : cases;
        var random = new RandomStream(1);
        for (int i = 1; i < cases.Length; i++)
        {
            int other = random.Below(i + 1);
            (cases[i], cases[other]) = (cases[other], cases[i]);
        }

        int kept = cases.Length - (cases.Length / Emulator.Folds);
        Case[] leading = kept >= mostTuned ? Spread(cases[..kept], mostTuned / 2) : [];
        return [.. leading.Union(cases)];
    }

    /// <summary>Each next one is the farthest from those before.</summary>
    private static Case[] Spread(Case[] cases, int count)
    {
        double[] gaps = Array.ConvertAll(cases, _ => double.PositiveInfinity);
        var chosen = new List<Case>();
        for (int next = 0; chosen.Count < count && gaps[next] > 0; )
        {
            double[] point = cases[next].Point;
            chosen.Add(cases[next]);
            for (int row = 0; row < cases.Length; row++)
            {
                gaps[row] = double.MinNative(gaps[row], Values.SquaredDistance(cases[row].Point, point));
            }

            next = Array.IndexOf(gaps, gaps.Max());
        }

        return [.. chosen];
    }
}
