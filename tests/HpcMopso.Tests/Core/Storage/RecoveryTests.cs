namespace HpcMopso.Tests;

public sealed class RecoveryTests : IDisposable
{
    private static readonly Settings s_settings = new()
    {
        Seed = 5,
        SwarmSize = 8,
        Evaluations = 120,
    };
    private readonly ScratchFolder _source = new();

    public void Dispose() => _source.Dispose();

    [Property(MaxTest = 120)]
    public void One_damaged_byte_costs_at_most_one_evaluation(int seed, bool asynchronous, bool loseCheckpoint)
    {
        var random = new Random(seed);
        using ScratchFolder run = Killed(
            s_settings with
            {
                Asynchronous = asynchronous,
            },
            closedAfter: 30,
            killedAfter: 70
        );
        List<Evaluation> before = [.. Checkpoint.ReadJournal(run.Checkpoint)];
        byte[] journal = File.ReadAllBytes(run.Journal);
        journal[random.Next(journal.Length)] ^= 0x10;
        File.WriteAllBytes(run.Journal, journal);
        if (loseCheckpoint)
        {
            File.Delete(run.Checkpoint);
        }

        Assert.Contains(
            "hpcmopso recover",
            Assert.Throws<InvalidDataException>(() => Checkpoint.Resume(run.Checkpoint)).Message
        );
        RecoveryReport report = Checkpoint.Recover(run.Checkpoint, Runs.Mixed);
        Assert.Equal(journal, File.ReadAllBytes(report.SetAside[^1]));
        Assert.InRange(report.Evaluations, 69, 70);
        var evaluated = new List<double[]>();
        using Optimizer optimizer = Checkpoint.Resume(run.Checkpoint);
        optimizer.Run(Runs.Pointwise(Runs.MixedAt, evaluated));
        Assert.Equal(120 - report.Evaluations, evaluated.Count);
        Assert.InRange(evaluated.Count(x => before.Any(past => past.X.SequenceEqual(x))), 0, 70 - report.Evaluations);
        Assert.Equal(120 - report.Missing, Checkpoint.ReadJournal(run.Checkpoint).Count());
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3000)]
    public void A_short_journal_leaves_the_checkpoint_which_goes_on_bit_for_bit(int length)
    {
        using ScratchFolder run = Killed(s_settings, closedAfter: 70, killedAfter: 70);
        Result expected = Checkpoint.Read(run.Checkpoint).Result;
        File.WriteAllBytes(run.Journal, File.ReadAllBytes(run.Journal)[..length]);
        Assert.Contains(
            "hpcmopso recover",
            Assert.Throws<InvalidDataException>(() => Checkpoint.Load(run.Checkpoint)).Message
        );
        Assert.InRange(Checkpoint.Recover(run.Checkpoint).Missing, 1, 70 - expected.Count);
        Assert.Subset(
            Checkpoint.ReadJournal(run.Checkpoint).Select(e => e.Id).ToHashSet(),
            expected.Ids.ToArray().ToHashSet()
        );
        using Optimizer optimizer = Checkpoint.Resume(run.Checkpoint);
        optimizer.Run(Runs.Pointwise(Runs.MixedAt));
        Runs.AssertSame(Runs.Solve(Runs.Mixed, s_settings, Runs.MixedAt).Result, optimizer.GetResult());
    }

    [Fact]
    public void A_lost_stretch_leaves_a_gap_in_the_ids_and_copies_can_fill_it()
    {
        using ScratchFolder run = Killed(s_settings, closedAfter: 1, killedAfter: 70);
        List<Evaluation> before = [.. Checkpoint.ReadJournal(run.Checkpoint)];
        byte[] journal = File.ReadAllBytes(run.Journal);
        journal.AsSpan(5000, 2000).Fill(0xAB);
        File.WriteAllBytes(run.Journal, journal);
        using var twin = ScratchFolder.CopyOf(run.Checkpoint);
        Assert.Equal(70, Checkpoint.Recover(twin.Checkpoint, copies: _ => before).Evaluations);

        Assert.InRange(Checkpoint.Recover(run.Checkpoint).Evaluations, 55, 63);
        using Optimizer optimizer = Checkpoint.Resume(run.Checkpoint);
        optimizer.Run(Runs.Pointwise(Runs.MixedAt));
        long[] ids = [.. Checkpoint.ReadJournal(run.Checkpoint).Select(e => e.Id).Distinct()];
        long lost = Enumerable.Range(0, 70).First(id => !ids.Contains(id));
        Assert.Equal(120, ids.Length);
        Assert.Contains(
            "was lost",
            Assert.Throws<ArgumentException>(() => optimizer.Tell([lost], [0, 0], [0])).Message
        );
    }

    [Fact]
    public void A_sound_run_and_one_from_a_newer_release_are_left_alone()
    {
        using ScratchFolder run = Killed(s_settings, closedAfter: 10, killedAfter: 20);
        Assert.Empty(Checkpoint.Recover(run.Checkpoint).SetAside);
        byte[] newer = File.ReadAllBytes(run.Checkpoint);
        newer[8]++;
        BitConverter
            .GetBytes(System.IO.Hashing.XxHash64.HashToUInt64(newer.AsSpan(..^8)))
            .CopyTo(newer, newer.Length - 8);
        File.WriteAllBytes(run.Checkpoint, newer);
        Assert.Contains(
            "newer release",
            Assert.Throws<InvalidDataException>(() => Checkpoint.Recover(run.Checkpoint)).Message
        );
        Assert.Equal(newer, File.ReadAllBytes(run.Checkpoint));
    }

    private ScratchFolder Killed(Settings settings, int closedAfter, int killedAfter)
    {
        File.Delete(_source.Checkpoint);
        File.Delete(_source.Journal);
        using (Optimizer first = Checkpoint.Open(_source.Checkpoint, Runs.Mixed, settings))
        {
            RunUntil(first, closedAfter);
        }

        using Optimizer second = Checkpoint.Resume(_source.Checkpoint);
        RunUntil(second, killedAfter);
        return ScratchFolder.CopyOf(_source.Checkpoint);
    }

    private static void RunUntil(Optimizer optimizer, int total)
    {
        if (optimizer.Progress.Evaluations < total)
        {
            optimizer.Run(
                Runs.Pointwise(Runs.MixedAt),
                new RunOptions { Callback = progress => progress.Evaluations < total }
            );
        }
    }
}
