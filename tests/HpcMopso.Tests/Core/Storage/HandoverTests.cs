using System.Text.Json.Nodes;
using HpcMopso.Memory;
using HpcMopso.Searches;
using HpcMopso.Storage;
using HpcMopso.Storage.Version1.Search;

namespace HpcMopso.Tests;

/// <summary>Stored runs under a search other than the one that wrote them, and under none.</summary>
public class HandoverTests
{
    private const int LaterRevision = 1000;
    private static readonly BatchFunction s_mixed = Runs.Pointwise(Runs.MixedAt);
    private static readonly JsonNode s_expected = JsonNode.Parse(
        File.ReadAllText(Repo.Fixture("format-1/expected.json"))
    )!;

    public static TheoryData<string> OldRuns => ["killed", "asynchronous", "warm-start", "journal-only"];

    [Theory]
    [MemberData(nameof(OldRuns))]
    public void A_run_of_the_first_release_goes_on_under_a_changed_revision(string name)
    {
        using var folder = ScratchFolder.CopyOf(Repo.Fixture($"format-1/{name}/checkpoint"));
        List<long> taught = [];
        SearchKind first = Revision1.Kind;
        RunStore store = StoreOf(first, SpySearch.Kind(LaterRevision, taught: taught));
        List<Evaluation> before = [.. Checkpoint.ReadJournal(folder.Checkpoint)];
        var evaluated = new List<double[]>();
        using (Optimizer optimizer = store.Resume(folder.Checkpoint, null))
        {
            Assert.Contains("search has changed", Assert.Single(optimizer.Notices));
            AssertAsReleased(name, optimizer.GetResult());
            Assert.Subset(taught.ToHashSet(), before.Select(past => past.Id).ToHashSet());
            optimizer.Run(Runs.Pointwise(OldWorker, evaluated), new RunOptions { BatchSize = 1 });
        }

        JsonArray outstanding = s_expected[name]!["next_points"]!.AsArray();
        Assert.Equal(outstanding.Select(point => (double)point![0]!), evaluated.Take(6).Select(x => x[0]));
        Assert.DoesNotContain(evaluated, x => before.Any(past => past.X.SequenceEqual(x)));
        Assert.Equal(
            Enumerable.Range(0, 300).Select(id => (long)id),
            Checkpoint.ReadJournal(folder.Checkpoint).Select(e => e.Id).Order()
        );
        using Optimizer again = store.Resume(folder.Checkpoint, null);
        Assert.Empty(again.Notices);
    }

    [Theory]
    [MemberData(nameof(OldRuns))]
    [InlineData("killed-paper")]
    public void A_run_of_the_first_release_is_read_with_no_search(string name)
    {
        StoredRun stored = Checkpoint.Read(Repo.Fixture($"format-1/{name}/checkpoint"));
        AssertAsReleased(name, stored.Result);
        Assert.Equal(94, stored.History!.Count);
    }

    [Property(MaxTest = 40)]
    public void A_search_that_is_gone_leaves_ids_counts_front_and_outstanding_points(
        int seed,
        bool asynchronous,
        bool loseCheckpoint
    )
    {
        var random = new Random(seed);
        using var original = new ScratchFolder();
        var settings = new Settings
        {
            Seed = (ulong)seed,
            SwarmSize = 8,
            Evaluations = 400,
            Asynchronous = asynchronous,
        };
        StartPoint[] starts = [new([0, 1, 2, 1, 5]), new([0.1, 0.001, 0, 0, 5], [0.011, 0.13], [0.001])];
        using (Optimizer first = Checkpoint.Open(original.Checkpoint, Runs.Mixed, settings, starts))
        {
            Scramble(first, random, random.Next(12));
        }

        using Optimizer live = Checkpoint.Resume(original.Checkpoint);
        SortedDictionary<long, double[]> outstanding = Scramble(live, random, 1 + random.Next(30));
        using var killed = ScratchFolder.CopyOf(original.Checkpoint);
        if (loseCheckpoint)
        {
            File.Delete(killed.Checkpoint);
        }

        Runs.AssertSame(live.GetResult(), Checkpoint.Read(killed.Checkpoint).Result);
        RunStore store = StoreOf(SpySearch.Kind(LaterRevision));
        using Optimizer later = store.Resume(killed.Checkpoint, Runs.Mixed);
        Runs.AssertSame(live.GetResult(), later.GetResult());
        using Optimizer pickled = store.FromBytes(Checkpoint.ToBytes(later), null);
        Assert.Empty(pickled.Notices);
        foreach (Optimizer optimizer in new[] { later, pickled })
        {
            long[] ids = new long[outstanding.Count];
            double[] x = new double[5 * ids.Length];
            Assert.Equal(ids.Length, optimizer.Ask(ids, x));
            Assert.Equal(outstanding.Keys, ids);
            Assert.Equal(outstanding.Values.SelectMany(point => point), x);
            optimizer.Run(s_mixed, new RunOptions { BatchSize = 1 });
        }

        Runs.AssertSame(later.GetResult(), pickled.GetResult());
        Assert.Equal(400, Checkpoint.ReadJournal(killed.Checkpoint).DistinctBy(e => string.Join(' ', e.X)).Count());
        File.Delete(killed.Checkpoint);
        Runs.AssertSame(later.GetResult(), Checkpoint.Read(killed.Checkpoint).Result);
    }

    [Theory]
    [InlineData(Preset.Default)]
    [InlineData(Preset.Paper)]
    public void Each_search_takes_over_from_a_front_alone_and_improves_it(Preset preset)
    {
        var zdt = TestProblem.Create("zdt1", variables: 5);
        SearchKind other = SpySearch.Kind(0) with { Stamp = new SearchStamp(SearchStamp.NameOf(preset), 0) };
        var settings = new Settings
        {
            Preset = preset,
            Seed = 1,
            Evaluations = 110,
        };
        using var old = new Optimizer(Optimizer.Begin(zdt.Problem, settings, [], new SearchCatalog(other)));
        old.Run(batch => zdt.Evaluate(batch.X, batch.F));
        using Optimizer optimizer = Checkpoint.FromBytes(Checkpoint.ToBytes(old));
        Runs.AssertSame(old.GetResult(), optimizer.GetResult());
        using Optimizer copy = Checkpoint.FromBytes(Checkpoint.ToBytes(optimizer));
        copy.SetLimits(8000);
        copy.Run(batch => zdt.Evaluate(batch.X, batch.F));
        Assert.InRange(new PointSet(copy.GetResult().F, 2).TrueVolumeShare(zdt.TrueFront!), 0.95, 1);
    }

    [Fact]
    public void A_search_sees_the_history_and_the_pending_points_and_thinks_while_results_are_journalled()
    {
        using var folder = new ScratchFolder();
        Optimizer? optimizer = null;
        var seen = new List<(int History, int Pending)>();
        void Think(SearchContext run)
        {
            var pending = new Rows<double>(run.Heap, run.Space.Axes);
            run.Pending.CopyTo(pending);
            seen.Add((run.History.Count, pending.Count));
            if (seen.Count > 1)
            {
                return;
            }

            // Another thread tells the best result of all, and must not have to wait.
            var teller = new Thread(() => optimizer!.Tell([3], [-1, -1]));
            teller.Start();
            Assert.True(teller.Join(TimeSpan.FromSeconds(30)));
            Assert.Equal(3, Checkpoint.ReadJournal(folder.Checkpoint).Last().Id);
            Assert.Contains(
                "already told",
                Assert.Throws<ArgumentException>(() => optimizer!.Tell([3], [0, 0])).Message
            );
        }

        RunStore store = StoreOf(SpySearch.Kind(1, Think) with { KeepsHistory = true });
        var settings = new Settings
        {
            Seed = 1,
            SwarmSize = 4,
            Asynchronous = true,
        };
        using Optimizer live = store.Open(folder.Checkpoint, Runs.Schaffer(), settings, []);
        optimizer = live;
        live.Ask(new long[4], new double[4]);
        live.Tell([0], [1, 1]);
        double[] x = new double[4];
        live.Ask(new long[4], x);
        Assert.Equal([3], live.GetResult().Ids.ToArray());

        // A replay must plan before it applies that result, too, or it would get other points.
        using Optimizer replayed = store.Load(folder.Checkpoint, null);
        double[] again = new double[6];
        replayed.Ask(new long[6], again);
        Assert.Equal(x, again[2..]);
        Assert.Equal([(1, 3), (1, 3)], seen);
    }

    private static RunStore StoreOf(params SearchKind[] kinds) => new(new SearchCatalog(kinds), () => new NativeHeap());

    private static double[] OldWorker(double[] x) =>
        [(x[0] * x[0]) + x[2] + x[1], x[0] > 8 ? double.NaN : x[0] + (x[2] * x[1]) + x[3], x[0]];

    private static void AssertAsReleased(string name, Result result)
    {
        JsonNode expected = s_expected[name]!;
        IEnumerable<double> Cells(string key) =>
            expected[key]!.AsArray().SelectMany(row => row!.AsArray()).Select(Cell);
        static double Cell(JsonNode? cell) =>
            $"{cell}" switch
            {
                "cu" => 0,
                "fe" => 1,
                _ => (double)cell!,
            };
        Assert.Equal(
            ((long)expected["evaluations"]!, (long)expected["failures"]!, 300),
            (result.Evaluations, result.Failures, result.Settings.Evaluations)
        );
        Assert.Equal(expected["ids"]!.AsArray().Select(id => (long)id!), result.Ids.ToArray());
        Assert.Equal(Cells("X"), result.X.ToArray());
        Assert.Equal(Cells("F"), result.F.ToArray());
        Assert.Equal(Cells("G"), result.G.ToArray());
    }

    /// <summary>Asks and tells in no order, and returns the points left outstanding.</summary>
    private static SortedDictionary<long, double[]> Scramble(Optimizer optimizer, Random random, int rounds)
    {
        var waiting = new SortedDictionary<long, double[]>();
        for (int round = 0; round < rounds; round++)
        {
            long[] ids = new long[round == 0 ? 40 : random.Next(1, 9)];
            double[] x = new double[5 * ids.Length];
            ids.Take(optimizer.Ask(ids, x))
                .Zip(x.Chunk(5))
                .ToList()
                .ForEach(point => waiting.Add(point.First, point.Second));
            foreach (long id in waiting.Keys.Where(_ => random.Next(4) > 0).OrderBy(_ => random.Next()).ToList())
            {
                double[] values = Runs.MixedAt(waiting[id]);
                optimizer.Tell([id], values.AsSpan(0, 2), values.AsSpan(2));
                waiting.Remove(id);
            }
        }

        return waiting;
    }
}
