using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using BenchmarkDotNet.Attributes;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Benchmarks;

/// <summary>One point against one block of 32 members with three objectives.</summary>
public unsafe class DominanceBenchmarks
{
    private const int Objectives = 3;
    private const int Blocks = 32;
    private const int Points = 256;
    private const int Tile = Objectives * Dominance.Width;
    private static readonly NativeHeap s_heap = new();
    private readonly double* _tiles;
    private readonly double* _points;

    public DominanceBenchmarks()
    {
        var random = new RandomStream(1);
        Rows<double> values = new Rows<double>(s_heap).Filled((Blocks * Tile) + (Points * Objectives));
        random.Fill(values.All);
        _tiles = values.Data;
        _points = _tiles + (Blocks * Tile);
    }

    private interface IKernel
    {
        static abstract uint Mask(double* tile, double* point);
    }

    [Benchmark(OperationsPerInvoke = Blocks * Points)]
    public uint ScalarWithEarlyExit() => Sweep<EarlyExit>();

    [Benchmark(OperationsPerInvoke = Blocks * Points, Baseline = true)]
    public uint ScalarWithoutBranches() => Sweep<Branchless>();

    [Benchmark(OperationsPerInvoke = Blocks * Points)]
    public uint Vector128Kernel() => Sweep<Wide<Lanes128<double>, Vector128<double>>>();

    [Benchmark(OperationsPerInvoke = Blocks * Points)]
    public uint Vector256Kernel() => Sweep<Wide<Lanes256<double>, Vector256<double>>>();

    [Benchmark(OperationsPerInvoke = Blocks * Points)]
    public uint Vector512Kernel() => Sweep<Wide<Lanes512<double>, Vector512<double>>>();

    [MethodImpl(MethodImplOptions.NoInlining)]
    private uint Sweep<TKernel>()
        where TKernel : struct, IKernel
    {
        uint all = 0;
        for (double* point = _points; point < _points + (Points * Objectives); point += Objectives)
        {
            for (double* tile = _tiles; tile < _points; tile += Tile)
            {
                all += TKernel.Mask(tile, point);
            }
        }

        return all;
    }

    private readonly struct EarlyExit : IKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static uint Mask(double* tile, double* point)
        {
            uint mask = 0;
            for (int lane = 0; lane < Dominance.Width; lane++)
            {
                if (
                    tile[lane] <= point[0]
                    && tile[lane + Dominance.Width] <= point[1]
                    && tile[lane + (2 * Dominance.Width)] <= point[2]
                )
                {
                    mask |= 1u << lane;
                }
            }

            return mask;
        }
    }

    private readonly struct Branchless : IKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static uint Mask(double* tile, double* point)
        {
            double a = point[0];
            double b = point[1];
            double c = point[2];
            uint mask = 0;
            for (double* lane = tile + Dominance.Width - 1; lane >= tile; lane--)
            {
                mask =
                    mask + mask + (*lane <= a & lane[Dominance.Width] <= b & lane[2 * Dominance.Width] <= c ? 1u : 0);
            }

            return mask;
        }
    }

    private readonly struct Wide<TLanes, TVector> : IKernel
        where TLanes : struct, ILanes<double, TVector>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static uint Mask(double* tile, double* point) =>
            Dominance.Mask<double, Below, TLanes, TVector>(tile, Dominance.Width, point, Objectives);
    }
}
