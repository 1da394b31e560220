using System.Numerics;
using System.Runtime.Intrinsics;
using HpcMopso.Fronts;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Tests;

public unsafe class KernelTests
{
    [Fact]
    public void Every_width_of_the_dominance_kernel_equals_the_scalar_formula_at_every_length()
    {
        AssertKernel<double, Lanes128<double>, Vector128<double>>();
        AssertKernel<double, Lanes256<double>, Vector256<double>>();
        AssertKernel<double, Lanes512<double>, Vector512<double>>();
        AssertKernel<float, Lanes128<float>, Vector128<float>>();
        AssertKernel<float, Lanes256<float>, Vector256<float>>();
    }

    [Fact]
    public void Two_rows_compare_as_a_loop_does_wherever_they_differ()
    {
        for (int length = 1; length <= 17; length++)
        {
            double[] zeros = new double[length];
            for (int d = 0; d < length; d++)
            {
                foreach (double value in new[] { -1, -0.0, 1, double.NaN })
                {
                    double[] row = new double[length];
                    row[d] = value;
                    Assert.Equal(Oracles.Weakly(row, zeros), Dominance.Weakly(row, zeros));
                    Assert.Equal(Oracles.Strictly(row, zeros), Dominance.Strictly(row, zeros));
                    Assert.Equal(Oracles.Strictly(zeros, row), Dominance.Strictly(zeros, row));
                }
            }
        }
    }

    [Fact]
    public void Tiles_count_as_a_loop_does_at_every_length()
    {
        double[][] points = Oracles.Awkward(new Random(3), 100, 3);
        using var heap = new NativeHeap();
        var tiles = new Tiles(heap, 3);
        for (int n = 0; n < points.Length; tiles.Add(points[n++]))
        {
            double[] query = [.. points[n].Select(value => value * 0.6)];
            Assert.Equal(points.Take(n).Count(p => Oracles.Weakly(query, p)), tiles.CountAbove(query));
        }
    }

    [Property]
    public void Passes_over_a_row_equal_one_value_at_a_time(int seed)
    {
        var random = new Random(seed);
        double[] x = [.. Enumerable.Range(0, random.Next(50)).Select(_ => (2 * random.NextDouble()) - 0.5)];
        double[] origin = [.. x.Select(_ => random.NextDouble())];
        double[] clipped = [.. x.Select(value => Math.Clamp(value, 0, 1))];
        Assert.Equal(Values.SquaredDistance(clipped, origin), Values.ClipStep(x, origin));
        Assert.Equal(clipped, x);

        double[] copy = new double[x.Length + 1];
        Values.Copy(x, copy);
        Assert.Equal([.. x, 0], copy);
        Assert.False(Values.AnyNaN(copy));
        copy[random.Next(copy.Length)] = double.NaN;
        Assert.True(Values.AnyNaN(copy));
    }

    [Fact]
    public void Rough_powers_are_exact_at_whole_numbers_and_near_between()
    {
        for (double times = -40; times <= 300; times += 0.125)
        {
            double tolerance = double.IsInteger(times) ? 0 : 0.09;
            Assert.Equal(-times, Math.Log2(PortableMath.RoughlyHalved(times)), tolerance);
            Assert.Equal(Math.Abs(times), PortableMath.RoughLog2(Math.Pow(2, Math.Abs(times))), tolerance);
        }
    }

    [Fact]
    public void A_deal_gives_each_hand_its_due_and_sparse_bits_have_their_density()
    {
        const int Rounds = 20_000;
        var random = new RandomStream(1);
        double[] dues = [0.3, 0, 4.5, 2.2];
        int[] hands = new int[dues.Length];
        double[] means = new double[dues.Length];
        for (int round = 0; round < Rounds; round++)
        {
            random.Deal(7, [.. dues.Select(due => 10 * due)], hands);
            Assert.Equal(7, hands.Sum());
            Assert.All(hands.Zip(dues), pair =>
                Assert.InRange(pair.First, Math.Floor(pair.Second), Math.Ceiling(pair.Second))
            );
            Dense.AddScaled(means, 1.0 / Rounds, [.. hands.Select(hand => (double)hand)]);
        }

        Assert.All(means.Zip(dues), pair => Assert.Equal(pair.Second, pair.First, 0.02));
        foreach (int halvings in Enumerable.Range(0, 5))
        {
            double bits = Enumerable.Range(0, Rounds).Average(_ => (int)ulong.PopCount(random.Sparse(halvings)));
            Assert.Equal(64 >> halvings, bits, 0.1);
        }
    }

    [Fact]
    public void Portable_functions_agree_with_the_library()
    {
        var random = new Random(1);
        static void Near(double expected, double actual, double floor = 0) =>
            Assert.InRange(Math.Abs(actual - expected), 0, (1e-15 * Math.Abs(expected)) + floor);
        for (int i = 0; i < 20_000; i++)
        {
            double u = random.NextDouble(),
                wide = (u - 0.5) * 1400;
            Near(Math.Log(u), PortableMath.Log(u));
            Near(Math.Log(Math.Exp(wide)), PortableMath.Log(Math.Exp(wide)));
            Near(Math.Exp(wide), PortableMath.Exp(wide));
            Near(Math.Sin(u * Math.PI / 2), PortableMath.Sin(Vector256.Create(u * Math.PI / 2))[3]);
            Near(Math.Cos(u * Math.PI / 2), PortableMath.Cos(Vector256.Create(u * Math.PI / 2))[1]);
            Near(double.SinPi(wide), PortableMath.SinPi(Vector256.Create(wide))[2], 1e-15);
        }

        Assert.Equal(
            (double.NegativeInfinity, 0.0, 1.0),
            (PortableMath.Log(0), PortableMath.Log(1), PortableMath.Exp(0))
        );
        Near(Math.Log(double.Epsilon), PortableMath.Log(double.Epsilon));
    }

    [Fact]
    public void Each_wide_lane_is_a_scalar_xoshiro()
    {
        var seeds = new RandomStream(7);
        ulong[] state = [.. Enumerable.Range(0, 16).Select(_ => seeds.Next())];
        var wide = new WideRandom(new RandomStream(7));
        for (int i = 0; i < 100; i++)
        {
            (Vector256<double> high, Vector256<double> low) = wide.NextPair();
            for (int lane = 0; lane < 4; lane++)
            {
                (ulong a, ulong b, ulong c, ulong d) = (
                    state[lane],
                    state[4 + lane],
                    state[8 + lane],
                    state[12 + lane]
                );
                Assert.Equal((((a + d) >> 32) / 4294967296.0, (uint)(a + d) / 4294967296.0), (high[lane], low[lane]));
                (state[lane], state[4 + lane], state[8 + lane], state[12 + lane]) = (
                    a ^ d ^ b,
                    b ^ c ^ a,
                    c ^ a ^ (b << 17),
                    BitOperations.RotateLeft(d ^ b, 45)
                );
            }
        }
    }

    [Property]
    public void Radix_sort_equals_a_stable_sort(int seed)
    {
        var random = new Random(seed);
        double[] values =
        [
            .. Oracles
                .Awkward(random, random.Next(1, random.Next(2) == 0 ? 40 : 4000), 2)
                .Select(p => p[0] * (random.Next(3) - 1 is 0 ? -1 : 1)),
        ];
        long[] keys = Array.ConvertAll(values, RadixSort.Key);
        int[] order = [.. Enumerable.Range(0, values.Length)],
            expected = [.. order.OrderBy(i => values[i])];
        using var heap = new NativeHeap();
        new RadixSort(heap).Sort(keys, order);
        Assert.Equal(expected, order);
    }

    [Property]
    public void A_rank_set_equals_a_sorted_set(int seed)
    {
        var random = new Random(seed);
        int size = random.GetItems([1, 64, 65, 4096, 300_000], 1)[0];
        (var set, var oracle) = (new RankSet(size), new SortedSet<int>());
        for (int step = 0; step < 300; step++)
        {
            int rank = random.Next(size),
                gone = set.After(random.Next(size));
            set.Add(rank);
            oracle.Add(rank);
            if (gone >= 0 && step % 2 == 0)
            {
                set.Remove(gone);
                oracle.Remove(gone);
            }

            rank = random.Next(size);
            Assert.Equal(
                (oracle.LastOrDefault(r => r < rank, -1), oracle.FirstOrDefault(r => r > rank, -1)),
                (set.Before(rank), set.After(rank))
            );
        }
    }

    [Fact]
    public void Built_in_problems_give_a_row_the_same_bits_in_any_batch()
    {
        var random = new Random(1);
        foreach (TestProblem problem in TestProblem.Names.Select(name => TestProblem.Create(name)))
        {
            (int k, int m) = (problem.Problem.Variables.Count, problem.Problem.Objectives.Count);
            double[] x = [.. Enumerable.Range(0, 9 * k).Select(_ => random.NextDouble())],
                alone = new double[9 * m];
            for (int row = 0; row < 9; row++)
            {
                double[] together = new double[(row + 1) * m];
                problem.Evaluate(x.AsSpan(row * k, k), alone.AsSpan(row * m, m));
                problem.Evaluate(x.AsSpan(0, (row + 1) * k), together);
                Assert.Equal(alone[..together.Length], together);
            }
        }
    }

    private static void AssertKernel<T, TLanes, TVector>()
        where T : unmanaged, INumber<T>
        where TLanes : struct, ILanes<T, TVector>
    {
        var random = new Random(1);
        T[] values = Array.ConvertAll(
            [0.0, -0.0, 0, 1, 1, 1, 2, double.PositiveInfinity, double.NegativeInfinity, double.NaN],
            T.CreateTruncating
        );
        for (int trial = 0; trial < 33 * 40; trial++)
        {
            (int count, int m) = (trial % 33, 1 + (trial / 33 % 10));
            (T[] tile, T[] point) = (random.GetItems(values, m * Dominance.Width), random.GetItems(values, m));
            uint Expected(Func<T, T, bool> holds) =>
                (uint)
                    Enumerable
                        .Range(0, count)
                        .Where(lane =>
                            Enumerable.Range(0, m).All(d => holds(tile[(d * Dominance.Width) + lane], point[d]))
                        )
                        .Sum(lane => 1L << lane);
            fixed (
                T* columns = tile,
                    query = point
            )
            {
                Assert.Equal(
                    Expected((a, b) => a <= b),
                    Dominance.Mask<T, Below, TLanes, TVector>(columns, count, query, m)
                );
                Assert.Equal(
                    Expected((a, b) => a >= b),
                    Dominance.Mask<T, Above, TLanes, TVector>(columns, count, query, m)
                );
            }
        }
    }

    [Property]
    public void Counting_and_scaling_equal_their_plain_loops(int seed)
    {
        var random = new Random(seed);
        double[] values = [.. Oracles.Awkward(random, random.Next(23), 1).Select(point => point[0])];
        Assert.All(values, limit =>
            Assert.Equal(values.Count(value => value < limit), Values.CountBelow(values, limit))
        );
        double[] scaled = [.. values];
        Dense.Scale(scaled, 0.3);
        Assert.Equal(values.Select(value => value * 0.3), scaled);
    }
}
