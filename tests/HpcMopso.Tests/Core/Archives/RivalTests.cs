using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Tests;

public class RivalTests
{
    /// <summary>Many points are a member's own values, a little better, a little worse or the same.</summary>
    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(6)]
    public void A_rival_changes_no_admission(int objectives)
    {
        using var heap = new NativeHeap();
        var hinted = new EliteArchive(heap, axes: 1, objectives, constraints: 0);
        var plain = new EliteArchive(heap, axes: 1, objectives, constraints: 0);
        var random = new Random(1);
        for (int id = 0; id < 20_000; id++)
        {
            int rival = random.Next(-1, hinted.Slots + 2);
            double shift = 1e-4 * random.Next(-2, 2);
            double[] f =
                rival >= 0 && rival < hinted.Slots && hinted.IsMember(rival) && random.Next(2) == 0
                    ? [.. hinted.Objectives(rival).ToArray().Select(value => value + shift)]
                    : [.. Oracles.OnPlane(random, objectives, 0).Select(value => value - (1e-7 * id))];
            double[] unit = [0];
            Assert.Equal(
                plain.Offer(id, unit, f, []),
                hinted.Offer(new Observation(id, unit, new Score(f, 0), []), rival)
            );
        }

        Assert.Equal(plain.Members.ToArray(), hinted.Members.ToArray());
        Assert.True(hinted.Count > Dominance.Width * Dominance.Width);
    }
}
