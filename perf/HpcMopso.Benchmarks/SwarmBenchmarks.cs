using BenchmarkDotNet.Attributes;
using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Simd;
using HpcMopso.Swarms;
using HpcMopso.Swarms.Guides;

namespace HpcMopso.Benchmarks;

/// <summary>The parts of one generation of 100 particles on DTLZ2, against the archive of a finished run.</summary>
public class SwarmBenchmarks
{
    private const int Size = 100;
    private const int Axes = 12;
    private const int Objectives = 3;
    private static readonly NativeHeap s_heap = new();
    private readonly TestProblem _problem = TestProblem.Create("dtlz2");
    private readonly RandomStream _random = new(1);
    private readonly ParticleStore _swarm = new(s_heap, Size, Axes);
    private readonly EliteArchive _archive = new(s_heap, 0, Objectives, 0);
    private readonly Scores _scores = new(s_heap, Size, Objectives);
    private readonly double[] _x = new double[Size * Axes];
    private readonly double[] _f = new double[Size * Objectives];
    private readonly int[] _guides = new int[Size];
    private readonly IGuideRule[] _rules =
    [
        .. Enum.GetValues<GuideRule>().Select(rule => IGuideRule.Create(s_heap, rule, 1, Size, Objectives)),
    ];

    public SwarmBenchmarks()
    {
        using var optimizer = new Optimizer(
            _problem.Problem,
            new Settings
            {
                Preset = Preset.Paper,
                Seed = 1,
                Evaluations = 60_000,
            }
        );
        optimizer.Run(batch =>
        {
            _problem.Evaluate(batch.X, batch.F);
            batch.X.CopyTo(_x);
            for (int n = 0; n < Size; n++)
            {
                Span<double> f = batch.F.Slice(n * Objectives, Objectives);
                _scores[n] = new Score(f, 0);
                _archive.Offer(batch.Ids[n], [], f, []);
            }
        });
        _random.Fill(_swarm.Guide.All);
        _random.Fill(_swarm.PersonalBest.All);
    }

    [Benchmark]
    [Arguments(BoundaryRule.Shr)]
    [Arguments(BoundaryRule.Trc)]
    public void Fly(BoundaryRule rule) => Flight.Fly(_swarm, new Dynamics(0.5, 1, 1, 1, 0.01, 10), rule, _random);

    [Benchmark]
    public void Evaluate() => _problem.Evaluate(_x, _f);

    [Benchmark]
    public void TestAgainstArchive()
    {
        for (int n = 0; n < Size; n++)
        {
            _archive.Covers(_scores[n].Objectives);
        }
    }

    [Benchmark]
    [Arguments(GuideRule.Prob)]
    [Arguments(GuideRule.Rounds)]
    [Arguments(GuideRule.Sigma)]
    public void ChooseGuides(GuideRule rule) => _rules[(int)rule].Choose(_archive, _scores, _guides, _random);
}
