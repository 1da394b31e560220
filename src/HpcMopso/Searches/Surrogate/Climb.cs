using HpcMopso.Problems;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Surrogate;

/// <summary>
/// Gives the merits of some points, row-major. Any that does not pass the bar may be given as the bar or less.
/// </summary>
internal delegate void Merits(ReadOnlySpan<double> units, double bar, Span<double> merits);

/// <summary>
/// Looks for the point of the highest merit: first all round some starts, and then in rounds near the best so far.
/// Every candidate is a point of the space, and within its linear constraints.
/// </summary>
internal sealed class Climb(SearchSpace space, RandomStream random)
{
    private const int FirstRound = 320;
    private const int FirstBatch = 64;
    private const int LaterRound = 96;
    private const int Rounds = 7;

    /// <summary>From this round on, the best mix with each other and not with the starts.</summary>
    private const int FirstInbredRound = 3;
    private const double RandomChance = 0.1;
    private const double AnotherChance = 0.4;
    private const double WidestStep = 0.4;
    private const double LogOfStepRange = -4;
    private readonly double[] _candidate = new double[space.Axes];
    private readonly double[] _lent = new double[space.Axes];
    private readonly Candidates _candidates = new(space.Axes, FirstRound + (Rounds * LaterRound));
    private int? _branch;

    /// <summary>The best points that it found, the very best first. They keep to a branch if one is given.</summary>
    public List<double[]> Best(Merits merits, List<double[]> starts, int? branch = null)
    {
        _branch = branch;
        _candidates.Clear();
        var elite = new Elite(space.Axes);
        void NearAStart(double[] x) =>
            Vary(x, starts[random.Below(starts.Count)], starts, WidestStep, mayBeRandom: true);
        for (int left = FirstRound; left > 0; left -= FirstBatch)
        {
            Try(FirstBatch, NearAStart, merits, elite);
        }

        List<double[]> best = elite.Points;
        for (int round = 1; round <= Rounds && best.Count > 0; round++)
        {
            double scale = WidestStep / Math.Sqrt(round);
            List<double[]> donors = round < FirstInbredRound ? starts : best;
            void NearTheBest(double[] x) =>
                Vary(x, best[random.Below(1 + random.Below(best.Count))], donors, scale, mayBeRandom: false);
            Try(LaterRound, NearTheBest, merits, elite);
        }

        return best;
    }

    private void Try(int tries, Action<double[]> make, Merits merits, Elite elite)
    {
        Span<int> rows = stackalloc int[tries];
        int count = 0;
        for (int i = 0; i < tries; i++)
        {
            make(_candidate);
            space.Confine(_candidate);
            bool isInside = space.Region?.Enter(_candidate, random) ?? true;
            if (isInside && (_branch is not { } branch || space.Branches!.TakenBy(_candidate).Contains(branch)))
            {
                rows[count++] = _candidates.Add(_candidate);
            }
        }

        _candidates.Judge(merits, elite.Bar);
        foreach (int row in rows[..count])
        {
            elite.Offer(_candidates[row], _candidates.MeritOf(row));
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
                double[] donor = donors[random.Below(donors.Count)];
                Mix(x, space.Branches == null ? donor : space.Branches.Lend(donor, x, _lent));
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
            space.Change(x, space.AnyAxis(x, random), scale * random.Laplace(), random);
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
    private void Mix(double[] x, ReadOnlySpan<double> donor)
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
