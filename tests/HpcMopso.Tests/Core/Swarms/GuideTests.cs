using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Simd;
using HpcMopso.Swarms;
using HpcMopso.Swarms.Guides;

namespace HpcMopso.Tests;

public sealed class GuideTests : IDisposable
{
    private readonly NativeHeap _heap = new();

    public void Dispose() => _heap.Dispose();

    [Theory]
    [InlineData(GuideRule.Random, 1, 12)]
    [InlineData(GuideRule.Random, 1, 200)]
    [InlineData(GuideRule.Prob, 1, 12)]
    [InlineData(GuideRule.Prob, 1, 200)]
    [InlineData(GuideRule.Prob, 2.5, 12)]
    [InlineData(GuideRule.Prob, 8, 200)]
    public void Frequencies_match_equations_5_and_6(GuideRule rule, double q, int size)
    {
        double[][] members =
        [
            .. Enumerable.Range(0, size).Select(i => new[] { i / (double)size, 1 - (i / (double)size) }),
        ];

        // A member, an undominated point, and points with one, a few, many and all members as dominators.
        double[][] particles =
        [
            members[3],
            [-1, 2],
            [0, 1.5],
            [0, 1.2],
            [0, 1],
            [-0.1, 1.3],
            [0.3, 0.9],
            [0.35, 0.8],
            [0.7, 0.9],
            [0.9, 0.5],
            [2, 2],
        ];
        int[][] counts = Count(rule, q, members, particles, 20_000);
        double[] weights =
        [
            .. members.Select(a =>
                Math.Pow(Math.Max(1, particles.Count(x => Oracles.Strictly(a, x))), rule == GuideRule.Random ? 0 : -q)
            ),
        ];
        foreach ((int n, double[] x) in particles.Index())
        {
            bool dominated = members.Any(a => Oracles.Strictly(a, x));
            Oracles.AssertFrequencies(
                [.. members.Select((a, i) => !dominated || Oracles.Strictly(a, x) ? weights[i] : 0)],
                counts[n]
            );
        }
    }

    [Theory]
    [InlineData(1, 3, 7)]
    [InlineData(2, 5, 5)]
    [InlineData(3, 6, 4)]
    public void Rounds_has_the_distribution_of_algorithm_2(int seed, int size, int swarm)
    {
        var random = new Random(seed);
        double[][] members = [.. Enumerable.Range(0, size).Select(_ => Oracles.OnPlane(random, 2))];
        double[][] particles = [.. Enumerable.Range(0, swarm).Select(_ => Oracles.OnPlane(random, 2, 0.9)), members[0]];
        double[][] chances =
        [
            .. particles.Select(x => members.Select(_ => members.Any(a => Oracles.Strictly(a, x)) ? 0.0 : 1).ToArray()),
        ];
        void Deal(int[] waiting, int[] candidates, double chance)
        {
            int[] Followers(int a) => [.. waiting.Where(n => Oracles.Strictly(members[a], particles[n]))];
            candidates = candidates.Any(a => Followers(a).Length > 0) ? candidates : [.. Enumerable.Range(0, size)];
            int[] fewest =
            [
                .. candidates
                    .Where(a => Followers(a).Length > 0)
                    .GroupBy(a => Followers(a).Length)
                    .OrderBy(group => group.Key)
                    .Take(1)
                    .SelectMany(group => group),
            ];
            foreach ((int a, int n) in fewest.SelectMany(a => Followers(a).Select(n => (a, n))))
            {
                double share = chance / fewest.Length / Followers(a).Length;
                chances[n][a] += share;
                Deal([.. waiting.Except([n])], [.. candidates.Except([a])], share);
            }
        }

        Deal([.. Enumerable.Range(0, particles.Length)], [], 1);
        Assert.All(chances.Zip(Count(GuideRule.Rounds, 1, members, particles, 20_000)), pair =>
            Oracles.AssertFrequencies(pair.First, pair.Second)
        );
    }

    [Property]
    public void Sigma_takes_the_member_nearest_in_the_pairwise_form(int seed, byte width)
    {
        var random = new Random(seed);
        int m = 2 + (width % 4);
        double[][] members = [.. Enumerable.Range(0, random.Next(1, 40)).Select(_ => Oracles.OnPlane(random, m))];
        double[][] particles = [.. Enumerable.Range(0, 10).Select(_ => Oracles.OnPlane(random, m, 1))];
        IEnumerable<double> Sigma(double[] f) =>
            from i in Enumerable.Range(0, m)
            from j in Enumerable.Range(0, i)
            select ((f[i] * f[i]) - (f[j] * f[j])) / f.Sum(v => v * v);
        int Nearest(double[] x) =>
            Enumerable
                .Range(0, members.Length)
                .MinBy(a => Sigma(members[a]).Zip(Sigma(x), (s, t) => (s - t) * (s - t)).Sum());
        Assert.Equal(
            particles.Select(Nearest),
            Count(GuideRule.Sigma, 1, members, particles, 1).Select(counts => Array.IndexOf(counts, 1))
        );
    }

    private int[][] Count(GuideRule rule, double q, double[][] members, double[][] particles, int draws)
    {
        int m = members[0].Length;
        var archive = new EliteArchive(_heap, 0, m, 0);
        var scores = new Scores(_heap, particles.Length, m);
        Assert.All(members.Index(), a => Assert.True(archive.Offer(a.Index, [], a.Item, []).Admitted));
        foreach ((int n, double[] x) in particles.Index())
        {
            scores[n] = new Score(x, 0);
        }

        var guideRule = IGuideRule.Create(_heap, rule, q, particles.Length, m);
        var random = new RandomStream(1);
        (int[][] counts, int[] guides) = (
            [.. particles.Select(_ => new int[members.Length])],
            new int[particles.Length]
        );
        for (int draw = 0; draw < draws; draw++)
        {
            guideRule.Choose(archive, scores, guides, random);
            for (int n = 0; n < guides.Length; n++)
            {
                counts[n][archive.Id(guides[n])]++;
            }
        }

        return counts;
    }
}
