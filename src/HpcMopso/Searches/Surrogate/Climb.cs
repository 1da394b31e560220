using HpcMopso.Models;
using HpcMopso.Problems;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Surrogate;

/// <summary>Gives the merits of up to a group of points, row-major.</summary>
internal delegate void Merits(ReadOnlySpan<double> units, Span<double> merits);

/// <summary>
/// Looks for the point of the highest merit: first all round some starts, and then in rounds near the best so far.
/// Every candidate is a point of the space, and within its linear constraints.
/// </summary>
internal sealed class Climb(SearchSpace space, RandomStream random)
{
    private const int Group = GaussianProcess.Group;
    private const int FirstRound = 320;
    private const int LaterRound = 96;
    private const int Rounds = 7;
    private const int Elite = 16;

    /// <summary>From this round on, the best mix with each other and not with the starts.</summary>
    private const int FirstInbredRound = 3;
    private const double RandomChance = 0.1;
    private const double AnotherChance = 0.4;
    private const double WidestStep = 0.4;
    private const double LogOfStepRange = -4;
    private readonly double[] _group = new double[Group * space.Axes];
    private readonly double[] _merits = new double[Group];

    /// <summary>The best points that it found, the very best first.</summary>
    public List<double[]> Best(Merits merits, List<double[]> starts)
    {
        List<(double Merit, double[] Unit)> found = [];
        Try(
            FirstRound,
            x => Vary(x, starts[random.Below(starts.Count)], starts, WidestStep, mayBeRandom: true),
            merits,
            found
        );
        for (int round = 1; round <= Rounds && found.Count > 0; round++)
        {
            found = [.. found.OrderByDescending(entry => entry.Merit).Take(Elite)];
            List<double[]> elite = found.ConvertAll(entry => entry.Unit);
            double scale = WidestStep / Math.Sqrt(round);
            List<double[]> donors = round < FirstInbredRound ? starts : elite;
            Try(
                LaterRound,
                x => Vary(x, elite[random.Below(1 + random.Below(elite.Count))], donors, scale, mayBeRandom: false),
                merits,
                found
            );
        }

        return [.. found.OrderByDescending(entry => entry.Merit).Take(Elite).Select(entry => entry.Unit)];
    }

    private void Try(int count, Action<double[]> make, Merits merits, List<(double Merit, double[] Unit)> found)
    {
        List<double[]> candidates = [];
        for (int i = 0; i < count; i++)
        {
            double[] x = new double[space.Axes];
            make(x);
            space.Confine(x);
            if (space.Region?.Enter(x, random) ?? true)
            {
                candidates.Add(x);
            }
        }

        foreach (double[][] group in candidates.Chunk(Group))
        {
            for (int i = 0; i < group.Length; i++)
            {
                group[i].CopyTo(_group, i * space.Axes);
            }

            merits(_group, _merits.AsSpan(0, group.Length));
            for (int i = 0; i < group.Length; i++)
            {
                found.Add((_merits[i], group[i]));
            }
        }
    }

    private void Vary(double[] x, double[] parent, List<double[]> donors, double widest, bool mayBeRandom)
    {
        parent.CopyTo(x, 0);
        double scale = widest * PortableMath.Exp(LogOfStepRange * random.Uniform());
        if (mayBeRandom && random.Chance(RandomChance))
        {
            random.Fill(x);
            return;
        }

        switch (random.Below(4))
        {
            case 0:
                Mix(x, donors[random.Below(donors.Count)]);
                Change(x, scale);
                break;
            case 1:
                Shake(x, scale);
                break;
            default:
                Change(x, 2 * scale);
                break;
        }
    }

    /// <summary>One variable, and by chance some more.</summary>
    private void Change(double[] x, double scale)
    {
        do
        {
            space.Change(x, random.Below(x.Length), scale * random.Laplace(), random);
            space.Confine(x);
        } while (random.Chance(AnotherChance));
    }

    private void Shake(double[] x, double scale)
    {
        for (int k = 0; k < x.Length; k++)
        {
            x[k] += space.IsOrdered(k) ? scale * random.Bell() : 0;
        }
    }

    /// <summary>Takes some variables from a donor, or goes part of the way to it.</summary>
    private void Mix(double[] x, double[] donor)
    {
        double share = random.Uniform();
        bool blends = random.Chance(0.5);
        for (int k = 0; k < x.Length; k++)
        {
            if (blends && space.IsOrdered(k))
            {
                x[k] += share * (donor[k] - x[k]);
            }
            else if (random.Chance(share))
            {
                x[k] = donor[k];
            }
        }
    }
}
