using System.Buffers.Binary;
using System.IO.Hashing;
using HpcMopso.Memory;
using HpcMopso.Searches;
using HpcMopso.Storage;

namespace HpcMopso.Tests;

public sealed class StorageTests : IDisposable
{
    private static readonly BatchFunction s_function = Runs.Pointwise(Runs.MixedAt);
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory();

    private string Path => System.IO.Path.Join(_folder.FullName, "run");

    private string Journal => Path + ".journal";

    public void Dispose() => _folder.Delete(recursive: true);

    [Property(MaxTest = 24)]
    public void A_restored_run_continues_bit_for_bit(int seed, bool paper, bool asynchronous)
    {
        var random = new Random(seed);
        Settings settings = Small(1500) with
        {
            Preset = paper ? Preset.Paper : Preset.Default,
            Guide = (GuideRule)random.Next(4),
            Asynchronous = asynchronous,
            Seed = (ulong)seed,
        };
        StartPoint[] starts = [new([0, 1, 2, 1, 5]), new([1, 1, 1, 0, 5], [3, 2], [2])];
        using var whole = new Optimizer(Runs.Mixed, settings, starts);
        whole.Run(s_function, new RunOptions { BatchSize = 1 });
        var pieces = new Optimizer(Runs.Mixed, settings, starts);
        while (
            pieces.Run(s_function, new RunOptions { BatchSize = 1, Callback = _ => random.Next(150) > 0 })
            == StopReason.Callback
        )
        {
            using Optimizer old = pieces;
            pieces = Checkpoint.FromBytes(Checkpoint.ToBytes(old));
        }

        Runs.AssertSame(whole.GetResult(), pieces.GetResult());
        Assert.Equal(Checkpoint.ToBytes(whole), Checkpoint.ToBytes(pieces));
        pieces.Dispose();
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_journal_alone_rebuilds_a_run_whatever_the_order_of_arrival(bool asynchronous)
    {
        Result expected;
        using (
            Optimizer optimizer = Checkpoint.Open(Path, Runs.Mixed, Small(3000) with { Asynchronous = asynchronous })
        )
        {
            optimizer.Run(s_function, new RunOptions { Workers = 12 });
            expected = optimizer.GetResult();
            using Optimizer live = Checkpoint.Load(Path);
            Runs.AssertSame(expected, live.GetResult());
            Assert.Contains("in use", Assert.Throws<IOException>(() => Checkpoint.Resume(Path)).Message);
        }

        File.Delete(Path);
        using Optimizer rebuilt = Checkpoint.Resume(Path, Runs.Mixed);
        Runs.AssertSame(expected, rebuilt.GetResult());
        Assert.Equal(
            Enumerable.Range(0, 3000).Select(id => (long)id),
            Checkpoint.ReadJournal(Path).Select(e => e.Id).Order()
        );
    }

    [Fact]
    public void A_journal_cut_at_any_byte_loses_only_its_torn_record()
    {
        Checkpoint.Open(Path, Runs.Mixed, Small(30)).Dispose();
        (byte[] checkpoint, long header) = (File.ReadAllBytes(Path), new FileInfo(Journal).Length);
        Result expected = Recorded(30);
        byte[] journal = File.ReadAllBytes(Journal);
        long last = 0;
        for (int length = (int)header; length <= journal.Length; length++)
        {
            File.WriteAllBytes(Path, checkpoint);
            File.WriteAllBytes(Journal, journal[..length]);
            using Optimizer optimizer = length % 97 == 0 ? Checkpoint.Resume(Path) : Checkpoint.Load(Path);
            Assert.InRange(optimizer.Progress.Evaluations, last, last + 1);
            last = optimizer.Progress.Evaluations;
            optimizer.Run(s_function);
            Runs.AssertSame(expected, optimizer.GetResult());
        }

        Assert.Equal(30, last);
    }

    [Fact]
    public void Mutated_files_are_refused_or_read_whole_and_never_changed()
    {
        Result expected = Recorded(60);
        var random = new Random(1);
        int refused = 0;
        for (int trial = 0; trial < 1500; trial++)
        {
            string target = trial % 2 == 0 ? Path : Journal;
            byte[] original = File.ReadAllBytes(target),
                mutated = Mutate(original, random);
            File.WriteAllBytes(target, mutated);
            try
            {
                using Optimizer optimizer = Bounded(store => store.Load(Path, null));
                Runs.AssertSame(expected, optimizer.GetResult());
            }
            catch (InvalidDataException)
            {
                refused++;
                Assert.Throws<InvalidDataException>(() => Checkpoint.Resume(Path));
                Assert.Equal(mutated, File.ReadAllBytes(target));
            }

            File.WriteAllBytes(target, original);
        }

        Assert.InRange(refused, 1400, 1500);
    }

    [Fact]
    public void The_bound_on_allocation_sees_native_memory()
    {
        var wide = new Problem(Enumerable.Range(0, 100).Select(k => Variable.Real($"x{k}", 0, 1)), [new("f")]);
        using var source = new Optimizer(wide, new Settings { Preset = Preset.Paper, SwarmSize = 6000 });
        byte[] bytes = Checkpoint.ToBytes(source);
        Assert.Throws<Xunit.Sdk.InRangeException>(() => Bounded(store => store.FromBytes(bytes, null)));
    }

    [Theory]
    [InlineData(Preset.Default, null)]
    [InlineData(Preset.Paper, null)]
    [InlineData(Preset.Default, "format-1/warm-start/checkpoint")]
    [InlineData(Preset.Paper, "format-1/killed-paper/checkpoint")]
    public void Mutations_behind_a_valid_checksum_are_refused_or_harmless(Preset preset, string? fixture)
    {
        using var source = new Optimizer(Runs.Mixed, Small(63) with { Preset = preset });
        source.Run(s_function);
        byte[] original = fixture == null ? Checkpoint.ToBytes(source) : File.ReadAllBytes(Repo.Fixture(fixture));
        var random = new Random(2);
        int refused = 0;
        for (int trial = 0; trial < 6000; trial++)
        {
            byte[] forged = [.. Mutate(original[..^8], random), .. new byte[8]];
            BinaryPrimitives.WriteUInt64LittleEndian(forged.AsSpan(^8), XxHash64.HashToUInt64(forged.AsSpan(..^8)));
            try
            {
                using Optimizer optimizer = Bounded(store => store.FromBytes(forged, null));
                optimizer.SetLimits(100);
                optimizer.Run(s_function);
                Assert.DoesNotContain(double.NaN, optimizer.GetResult().X.ToArray());
            }
            catch (InvalidDataException)
            {
                refused++;
            }
        }

        Assert.InRange(refused, 1000, 5999);
    }

    [Fact]
    public void Mutations_behind_a_valid_record_checksum_are_refused_or_harmless()
    {
        Recorded(25);
        File.Delete(Path);
        byte[] original = File.ReadAllBytes(Journal);
        var starts = new List<int>();
        for (int at = 12; at < original.Length; at += 16 + BitConverter.ToInt32(original, at))
        {
            starts.Add(at);
        }

        var random = new Random(3);
        int refused = Enumerable
            .Range(0, 2000)
            .Count(trial =>
            {
                (byte[] forged, int at) = ([.. original], starts[trial % 2 == 0 ? 0 : random.Next(starts.Count)]);
                Span<byte> record = forged.AsSpan(at + 8, BitConverter.ToInt32(forged, at));
                record[random.Next(record.Length)] = (byte)random.Next(256);
                BinaryPrimitives.WriteUInt64LittleEndian(
                    forged.AsSpan(at + 8 + record.Length),
                    XxHash64.HashToUInt64(record)
                );
                File.WriteAllBytes(Journal, forged);
                Exception? error = Record.Exception(() => Bounded(store => store.Load(Path, null)).Dispose());
                Assert.True(error is null or InvalidDataException, error?.ToString());
                return error != null;
            });
        Assert.InRange(refused, 500, 1999);
    }

    [Fact]
    public void Checkpoints_are_rewritten_in_proportion_to_the_journal()
    {
        var problem = TestProblem.Create("dtlz2", 5);
        using Optimizer optimizer = Checkpoint.Open(
            Path,
            problem.Problem,
            new Settings { Seed = 1, Evaluations = 60_000 }
        );
        (long written, long size) = (0, 0);
        bool Watch(Progress _)
        {
            long now = new FileInfo(Path).Length;
            (written, size) = (written + (now == size ? 0 : now), now);
            return true;
        }

        optimizer.Run(batch => problem.Evaluate(batch.X, batch.F), new RunOptions { BatchSize = 20, Callback = Watch });
        Assert.InRange(written, size + 1, 2 * new FileInfo(Journal).Length);
    }

    private static Settings Small(long evaluations) =>
        new()
        {
            Seed = 5,
            SwarmSize = 8,
            Evaluations = evaluations,
        };

    /// <summary>
    /// Loads a run, and requires that it takes little memory, managed or native, whether or not it succeeds.
    /// </summary>
    private static Optimizer Bounded(Func<RunStore, Optimizer> load)
    {
        var heap = new NativeHeap();
        long before = GC.GetAllocatedBytesForCurrentThread();
        try
        {
            return load(new RunStore(SearchCatalog.Shipped, () => heap));
        }
        finally
        {
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before + heap.Allocated, 0, 20 << 20);
        }
    }

    private static byte[] Mutate(byte[] original, Random random)
    {
        byte[] bytes = [.. original];
        int at = random.Next(bytes.Length - 4);
        switch (random.Next(6))
        {
            case 0:
                return bytes[..at];
            case 1:
                return [.. bytes[..at], .. bytes[(at + random.Next(1, 5))..]];
            case 2:
                BinaryPrimitives.WriteInt32LittleEndian(
                    bytes.AsSpan(at),
                    random.GetItems([int.MaxValue, -1, 1 << 24, 1], 1)[0]
                );
                return bytes;
            default:
                bytes[at] ^= (byte)(1 << random.Next(8));
                return bytes;
        }
    }

    private Result Recorded(long evaluations)
    {
        using Optimizer optimizer = Checkpoint.Open(Path, Runs.Mixed, Small(evaluations));
        optimizer.Run(s_function);
        return optimizer.GetResult();
    }
}
