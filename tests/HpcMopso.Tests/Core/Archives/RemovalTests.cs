using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Tests;

public class RemovalTests
{
    /// <summary>
    /// The fronts fill several levels of blocks, or several pages, and are then emptied and filled again.
    /// </summary>
    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(5)]
    public void An_archive_that_loses_members_holds_and_covers_just_the_rest(int objectives)
    {
        using var heap = new NativeHeap();
        var archive = new EliteArchive(heap, axes: 1, objectives, constraints: 0);
        var random = new RandomStream(1);
        for (int round = 0; round < 2; round++)
        {
            for (int id = 0; id < 9000; id++)
            {
                double[] f = [.. Enumerable.Range(0, objectives).Select(_ => random.Exponential())];
                double sum = f.Sum();
                archive.Offer(id, [0], [.. f.Select(value => value / sum)], []);
            }

            Assert.True(archive.Count > 8900);
            for (int left = archive.Count - 1; left >= 0; left--)
            {
                int slot = left % 50 == 0 ? archive.BestSlot(0) : archive.RandomSlot(random);
                double[] gone = archive.Objectives(slot).ToArray();
                Assert.True(archive.Covers(gone));
                archive.Remove(slot);
                Assert.Equal((left, false, false), (archive.Count, archive.IsMember(slot), archive.Covers(gone)));
                if (left % 500 == 1)
                {
                    int[] members = archive.Members.ToArray();
                    Assert.All(members, member => Assert.True(archive.Covers(archive.Objectives(member))));
                    Assert.Equal(members.MinBy(member => archive.Objectives(member)[0]), archive.BestSlot(0));
                }
            }
        }
    }
}
