using HpcMopso.Archives;
using HpcMopso.Archives.Blocks;
using HpcMopso.Archives.Pages;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Tests;

public unsafe class ArchiveTests
{
    [Property]
    public void Equals_a_brute_force_filter_in_any_order(int seed, byte width)
    {
        var random = new Random(seed);
        int m = 1 + (width % 10);
        double[][] points = Oracles.Awkward(random, random.Next(1, 500), m);
        int[] expected = Oracles.NonDominated(points);
        using var heap = new NativeHeap();
        LinkedArchive archive = Filled(heap, points);
        AssertConsistent(archive, m);
        Assert.Equal(expected, Tags(archive));
        Assert.DoesNotContain(expected, a => expected.Any(b => a != b && Oracles.Weakly(points[a], points[b])));

        double[][] shuffled = [.. points];
        random.Shuffle(shuffled);
        static string Key(double[] point) => string.Join(' ', point.Select(value => value + 0.0));
        Assert.Equal(
            expected.Select(i => Key(points[i])).Order(),
            Tags(Filled(heap, shuffled)).Select(i => Key(shuffled[i])).Order()
        );
    }

    [Property]
    public void Queries_equal_brute_force(int seed, byte width)
    {
        var random = new Random(seed);
        double[][] points = Oracles.Awkward(random, 1600, 1 + (width % 10));
        using var heap = new NativeHeap();
        LinkedArchive archive = Filled(heap, points[..1500]);
        int[] members = Tags(archive);
        foreach (
            double[] query in points[1470..]
                .Select((p, i) => i % 3 == 0 ? p : [.. p.Select(value => value * (i % 3 == 1 ? 1.3 : 0.7))])
        )
        {
            Rows<int> below = new(heap),
                above = new(heap);
            Assert.True(archive.Find<Below>(query, below) && archive.Find<Above>(query, above));
            Assert.Equal(members.Where(i => Oracles.Weakly(points[i], query)), below.All.ToArray().Order());
            Assert.Equal(members.Where(i => Oracles.Weakly(query, points[i])), above.All.ToArray().Order());
            Assert.Equal(below.Count > 0, archive.Covers(query));
            Assert.Equal(below.Count <= 5, archive.Find<Below>(query, new Rows<int>(heap), limit: 5));
        }
    }

    [Theory]
    [InlineData(2, false)]
    [InlineData(2, true)]
    [InlineData(3, false)]
    [InlineData(3, true)]
    [InlineData(4, true)]
    [InlineData(5, false)]
    [InlineData(5, true)]
    [InlineData(10, false)]
    public void Splits_empties_and_reuses_its_links(int m, bool sorted)
    {
        var random = new Random(m);
        List<double[]> points = [.. Enumerable.Range(0, 40_000).Select(_ => Oracles.OnPlane(random, m))];
        points = sorted ? [.. points.OrderBy(p => p[0])] : points;
        using var heap = new NativeHeap();
        LinkedArchive archive = Filled(heap, [.. points]);
        var alive = Enumerable.Range(0, points.Count).ToHashSet();
        Assert.True(archive.Links is BlockLinks blocks ? blocks.Chain.Root->Level >= 3 : Pages(archive).Count() >= 10);
        Assert.Equal(points.Count > LinkedArchive.MostInPages(m), archive.Links is BlockLinks);
        Assert.Equal(points.Count, archive.Count);
        AssertConsistent(archive, m);

        double[] shrinks = [0.99, 0.9, 0.5, 0.1, 0.01, -1];
        foreach (double shrink in shrinks)
        {
            double[] point = [.. Oracles.OnPlane(random, m).Select(value => value * shrink)];
            var removed = new Rows<int>(heap);
            if (archive.Add(point, points.Count, removed))
            {
                int[] evicted = [.. alive.Where(i => Oracles.Weakly(point, points[i])).Order()];
                Assert.Equal(evicted, removed.All.ToArray().Order());
                alive.ExceptWith(evicted);
                alive.Add(points.Count);
            }

            points.Add(point);
            AssertConsistent(archive, m);
            Assert.Equal(alive.Order(), Tags(archive));
        }

        Assert.Equal(1, archive.Count);
        long allocated = heap.Allocated;
        points
            .Take(10_000)
            .ToList()
            .ForEach(point => Assert.True(archive.Add([.. point.Select(value => value - 10)], 0)));
        AssertConsistent(archive, m);
        Assert.Equal(allocated, heap.Allocated);
    }

    /// <summary>With more than four objectives, only a vast archive is in blocks.</summary>
    [Theory]
    [InlineData(5)]
    [InlineData(10)]
    public void Blocks_equal_a_brute_force_filter_with_many_objectives(int m)
    {
        double[][] points = Oracles.Awkward(new Random(m), 4000, m);
        using var heap = new NativeHeap();
        var blocks = new BlockLinks(heap, m, new Guards(heap, m));
        for (int tag = 0; tag < points.Length; tag++)
        {
            blocks.Add(points[tag], tag, evicted: null, mayBeCovered: true);
        }

        int[] tags = new int[blocks.Count];
        blocks.CopyTo(tags, default);
        AssertConsistent(blocks, m);
        Assert.Equal(Oracles.NonDominated(points), tags.Order());
    }

    /// <summary>Whole numbers often tie, and the front moves in, so pages fill, split and thin out.</summary>
    [Theory]
    [InlineData(4, 60)]
    [InlineData(6, 16)]
    [InlineData(9, 8)]
    public void Pages_equal_a_plain_list_on_a_moving_front_full_of_ties(int m, int total)
    {
        var random = new Random(m);
        using var heap = new NativeHeap();
        var archive = new LinkedArchive(heap, m);
        var evicted = new Rows<int>(heap);
        List<(double[] Point, int Tag)> plain = [];
        int mostPages = 0;
        for (int tag = 0; tag < 14_000; tag++)
        {
            int sum = tag < 11_000 ? total : total - ((tag - 10_000) / 1000);
            double[] point = WholeNumbers(random, m, sum);
            bool covered = plain.Exists(member => Oracles.Weakly(member.Point, point));
            Assert.Equal(!covered, archive.Add(point, tag, evicted));
            if (covered)
            {
                continue;
            }

            var beaten = plain.FindAll(member => Oracles.Weakly(point, member.Point));
            Assert.Equal(beaten.Select(member => member.Tag), evicted.All.ToArray().Order());
            beaten.ForEach(member => plain.Remove(member));
            plain.Add((point, tag));
            mostPages = Math.Max(mostPages, Pages(archive).Count());
        }

        Assert.True(mostPages > 1);
        AssertConsistent(archive, m);
        Assert.Equal(plain.Select(member => member.Tag), Tags(archive));
        var found = new Rows<int>(heap);
        double[] worst = [.. Enumerable.Repeat(double.PositiveInfinity, m)];
        Assert.True(archive.Find<Below>(worst, found, limit: plain.Count));
        Assert.Equal(Tags(archive), found.All.ToArray().Order());
        Assert.False(archive.Find<Below>(worst, new Rows<int>(heap), limit: plain.Count - 1));
    }

    [Theory]
    [InlineData(3, double.PositiveInfinity)]
    [InlineData(5, double.PositiveInfinity)]
    [InlineData(5, double.NegativeInfinity)]
    public void An_empty_archive_has_nothing_on_either_side_of_an_infinite_point(int m, double value)
    {
        using var heap = new NativeHeap();
        var archive = new LinkedArchive(heap, m);
        double[] point = [.. Enumerable.Repeat(value, m)];
        var found = new Rows<int>(heap);
        Assert.False(archive.Covers(point));
        Assert.True(archive.Find<Below>(point, found) && archive.Find<Above>(point, found));
        Assert.Equal(0, found.Count);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(5)]
    public void A_small_archive_takes_little_memory(int m)
    {
        var random = new Random(m);
        using var heap = new NativeHeap();
        Filled(heap, [.. Enumerable.Range(0, 40).Select(_ => Oracles.OnPlane(random, m))]);
        Assert.InRange(heap.Allocated, 1, 16_000);
    }

    [Property]
    public void A_rival_never_turns_away_a_point_that_no_member_covers(int seed, byte width)
    {
        var random = new Random(seed);
        int m = 1 + (width % 6);
        double[][] points = Oracles.Awkward(random, 200, m);
        using var heap = new NativeHeap();
        var archive = new EliteArchive(heap, axes: 1, m, constraints: 0);
        for (int id = 0; id < points.Length; id++)
        {
            bool covered = points[..id].Any(earlier => Oracles.Weakly(earlier, points[id]));
            double[] unit = [0.5];
            var result = new Observation(id, unit, new Score(points[id], 0), []);
            Assert.Equal(!covered, archive.Offer(result, rival: random.Next(archive.Slots + 2)).Admitted);
        }
    }

    [Fact]
    public void The_public_archive_keeps_signs_and_refuses_a_batch_with_nan_whole()
    {
        using var archive = new Archive(2, [false, true]);
        Assert.Equal(3, archive.Add([1, 1, 2, 5, 2, 5, 0, 2, 3, 4]));
        Assert.Contains("row 1", Assert.Throws<ArgumentException>(() => archive.Add([-9, 9, double.NaN, 0])).Message);
        Assert.Equal([1, 3], archive.GetMembers().Ids);
        Assert.Equal([2, 5, 0, 2], archive.GetMembers().Values);
        archive.Dispose();
        Assert.Throws<ObjectDisposedException>(() => archive.Add([0, 0]));
    }

    private static LinkedArchive Filled(NativeHeap heap, double[][] points)
    {
        var archive = new LinkedArchive(heap, points[0].Length);
        for (int i = 0; i < points.Length; i++)
        {
            archive.Add(points[i], i);
        }

        return archive;
    }

    private static int[] Tags(LinkedArchive archive)
    {
        int[] tags = new int[archive.Count];
        archive.CopyTo(tags, default);
        return [.. tags.Order()];
    }

    private static double[] WholeNumbers(Random random, int m, int sum)
    {
        double[] point = [.. Oracles.OnPlane(random, m).Select(share => Math.Floor(share * sum))];
        point[random.Next(m)] += sum - point.Sum();
        return point;
    }

    private static IEnumerable<Page> Pages(LinkedArchive archive)
    {
        for (Page? page = ((PageLinks)archive.Links).First; page != null; page = page.Next)
        {
            yield return page;
        }
    }

    private static void AssertConsistent(LinkedArchive archive, int m)
    {
        if (archive.Links is BlockLinks blocks)
        {
            AssertConsistent(blocks, m);
            return;
        }

        Assert.Equal(archive.Count, Pages(archive).Sum(page => page.Count));
        Assert.DoesNotContain(Pages(archive).Skip(1), page => page.Count == 0);
        foreach (Page page in Pages(archive))
        {
            int[] taken = [.. Enumerable.Range(0, page.Places).Where(page.IsTaken)];
            Assert.Equal(page.Count, taken.Length);
            Assert.All(taken, place => Assert.True(page.Box.Reaches<Below>(page.Point(place))));
            Assert.All(taken, place => Assert.True(page.Box.Reaches<Above>(page.Point(place))));
        }
    }

    /// <summary>
    /// Each level's list holds exactly the children of the level above, and each box is exactly its block's extent.
    /// </summary>
    private static void AssertConsistent(BlockLinks archive, int m)
    {
        BlockChain chain = archive.Chain;
        var expected = new HashSet<nint> { (nint)chain.Root };
        int members = 0;
        for (int level = chain.Root->Level; level >= 0; level--)
        {
            var children = new HashSet<nint>();
            for (
                Block* block = chain.First(level), previous = null;
                block != null;
                previous = block, block = block->Next
            )
            {
                Assert.True(expected.Remove((nint)block) && block->Previous == previous && block->Level == level);
                Assert.InRange(block->Count, 1, Block.Capacity);
                members += level == 0 ? block->Count : 0;
                for (int lane = 0; level > 0 && lane < block->Count; lane++)
                {
                    Block* child = Block.Children(block)[lane];
                    Assert.True(children.Add((nint)child) && child->Parent == block && child->Lane == lane);
                    AssertBox(chain, child, m);
                }
            }

            Assert.Empty(expected);
            expected = children;
        }

        Assert.Equal(archive.Count, members);
    }

    private static void AssertBox(BlockChain chain, Block* block, int m)
    {
        for (int d = 0; d < m; d++)
        {
            (float low, float high) = (float.PositiveInfinity, float.NegativeInfinity);
            for (int lane = 0; lane < block->Count; lane++)
            {
                float Member() => chain.Boxes.Map(Block.Values(block)[(d * Block.Capacity) + lane], d);
                (float least, float most) = block->Level == 0 ? (Member(), Member()) : chain.Boxes.Box(block, lane, d);
                (low, high) = (Math.Min(low, least), Math.Max(high, most));
            }

            Assert.True((low, high) == chain.Boxes.Box(block->Parent, block->Lane, d));
        }
    }
}
