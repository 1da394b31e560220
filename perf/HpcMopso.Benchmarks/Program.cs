using System.Globalization;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using HpcMopso.Benchmarks;
using HpcMopso.Benchmarks.Quality;

if (args is ["ablation", string seeds])
{
    new Ablation(int.Parse(seeds, CultureInfo.InvariantCulture)).Run();
    return;
}

if (args is ["cholesky", string size])
{
    double seconds = Factoring.Seconds(int.Parse(size, CultureInfo.InvariantCulture));
    Console.WriteLine(seconds.ToString(CultureInfo.InvariantCulture));
    return;
}

ManualConfig config = DefaultConfig
    .Instance.AddDiagnoser(MemoryDiagnoser.Default)
    .WithArtifactsPath("artifacts/benchmarks")
    .AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance));
BenchmarkSwitcher.FromAssembly(typeof(Ablation).Assembly).Run(args, config);
