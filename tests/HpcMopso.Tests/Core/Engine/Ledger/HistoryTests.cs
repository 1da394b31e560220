using static HpcMopso.Tests.Runs;

namespace HpcMopso.Tests;

/// <summary>
/// Plain results are packed, and whole generations take a short cut. One result at a time does neither.
/// </summary>
public class HistoryTests
{
    private static readonly Problem s_problem = new(
        Enumerable.Range(0, 40).Select(k => Variable.Real($"x{k}", -1, 3)),
        [new("f1"), new("f2", true)]
    );

    [Fact]
    public void A_history_told_in_batches_equals_one_told_record_by_record()
    {
        using Optimizer batched = Begin();
        using Optimizer single = Begin();
        Advance(batched, generations: 30, inBatches: true);
        Result early = batched.GetResult();
        Advance(batched, generations: 30, inBatches: true);
        Advance(single, generations: 60, inBatches: false);

        string[] expected = Lines(single.GetResult());
        Assert.Equal(1200, expected.Length);
        Assert.Contains(single.GetResult().History!, record => record.Failure != null);
        Assert.Equal(expected, Lines(batched.GetResult()));
        Assert.Equal(expected[..600], Lines(early));
        Assert.Equal(Checkpoint.ToBytes(single), Checkpoint.ToBytes(batched));
    }

    [Fact]
    public void A_packed_result_can_be_forgotten_and_a_history_that_outgrows_its_limit_is_dropped()
    {
        using Optimizer optimizer = Begin(most: 110);
        Advance(optimizer, generations: 5, inBatches: true);
        optimizer.Forget(90);
        Assert.Equal(EvaluationState.Forgotten, optimizer.GetResult().History![90].State);
        Advance(optimizer, generations: 1, inBatches: true);
        Assert.Null(optimizer.GetResult().History);
    }

    private static Optimizer Begin(long most = long.MaxValue)
    {
        var optimizer = new Optimizer(s_problem, new() { Seed = 1 }, [new([.. Enumerable.Repeat(0.1, 40)])]);
        optimizer.KeepHistory(most);
        return optimizer;
    }

    private static string[] Lines(Result result) =>
        [
            .. result.History!.Select(record =>
                $"{record.Id} {record.Origin} {record.Failure} {string.Join(' ', [.. record.X, .. record.F])}"
            ),
        ];

    private static void Advance(Optimizer optimizer, int generations, bool inBatches)
    {
        long[] ids = new long[20];
        double[] x = new double[20 * 40];
        for (; generations > 0; generations--)
        {
            Assert.Equal(20, optimizer.Ask(ids, x));
            double[][] f = [.. x.Chunk(40).Zip(ids, (point, id) => id == 1100 ? [double.NaN, 0] : SchafferAt(point))];
            if (inBatches)
            {
                optimizer.Tell(ids, [.. f.SelectMany(row => row)]);
                continue;
            }

            foreach ((long id, double[] row) in ids.Zip(f))
            {
                optimizer.Tell(new Evaluation(id, [], row, [], double.NaN, null));
            }
        }
    }
}
