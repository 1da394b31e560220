using BenchmarkDotNet.Attributes;

namespace HpcMopso.Benchmarks;

/// <summary>A whole steady-state generation of 100 particles on DTLZ2: ask, evaluate and tell.</summary>
public class GenerationBenchmarks
{
    private const int Size = 100;
    private const int Generations = 4000;
    private static Optimizer? s_optimizer;
    private readonly TestProblem _problem = TestProblem.Create("dtlz2");
    private readonly long[] _ids = new long[Size];
    private readonly double[] _x = new double[Size * 12];
    private readonly double[] _f = new double[Size * 3];

    [Params(Preset.Default, Preset.Paper)]
    public Preset Preset { get; set; }

    /// <summary>Each iteration gets a new run, or the archive would grow without end.</summary>
    [IterationSetup]
    public void Start()
    {
        s_optimizer?.Dispose();
        s_optimizer = new Optimizer(
            _problem.Problem,
            new Settings
            {
                Preset = Preset,
                Seed = 1,
                SwarmSize = Size,
            }
        );
        Advance(s_optimizer, 10);
    }

    [Benchmark(OperationsPerInvoke = Generations)]
    public void Generation() => Advance(s_optimizer!, Generations);

    private void Advance(Optimizer optimizer, int generations)
    {
        for (int generation = 0; generation < generations; generation++)
        {
            optimizer.Ask(_ids, _x);
            _problem.Evaluate(_x, _f);
            optimizer.Tell(_ids, _f);
        }
    }
}
