using System.Text.Json.Nodes;
using HpcMopso.Studies.Reports;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Paper;

/// <summary>
/// The data behind the counterparts of Figures 1 to 4. Runs are repeated from their seeds, so that the experiments keep
/// no fronts.
/// </summary>
internal static class PaperFigures
{
    private const int MostPoints = 1500;

    public static void Write(Experiments experiments, PaperTables tables, string path)
    {
        JsonObject MedianRun(Series series)
        {
            Trial median = series
                .Trials.OrderBy(trial => experiments[trial].GdVanVeldhuizen)
                .ElementAt(series.Trials.Length / 2);
            return Describe(series.Label, median.Run(experiments.Preset));
        }

        JsonObject RescaledRun(GuideRule guide, double factor)
        {
            var trial = new Trial("dtlz2", guide, Generations: 45)
            {
                Seed = experiments.FirstSeed,
                Rescaling = (1, factor),
            };
            return Describe(Experiments.Label(guide) + (factor == 1 ? "" : " rescaled"), trial.Run(experiments.Preset));
        }

        JsonArray MedianRuns(string problem) =>
            Json.Array(
                experiments.All.Where(s => s.Table == Experiments.Guides && s.Problem == problem).Select(MedianRun)
            );
        JsonObject[] Rescaled(double factor) =>
            [RescaledRun(GuideRule.Prob, factor), RescaledRun(GuideRule.Sigma, factor)];
        var data = new JsonObject
        {
            ["summary"] = tables.Heading,
            ["tables"] = tables.Text(),
            ["dtlz1"] = MedianRuns("dtlz1"),
            ["dtlz3"] = MedianRuns("dtlz3"),
            ["rescaling"] = Json.Array(Rescaled(1).Concat(Rescaled(20))),
            ["paths"] = Json.Array(
                new[] { BoundaryRule.Shr, BoundaryRule.Res }.Select(rule => ParticlePath(experiments, rule))
            ),
        };
        Page.Write(path, "figures.html", json => data.WriteTo(json), "figures.js");
    }

    private static JsonObject Describe(string label, Outcome outcome)
    {
        int size = outcome.Front.Length / 3;
        int drawn = Math.Min(size, MostPoints);
        static double QuarterDecade(double distance) => Math.Round(4 * Math.Log10(Math.Max(distance, 1e-12))) / 4;
        KeyValuePair<double, int>[] bins = [.. outcome.Points.Distances(outcome.Truth).CountBy(QuarterDecade)];
        JsonArray Point(int i) =>
            Json.Array(outcome.Front.Skip((int)((long)i * size / drawn) * 3).Take(3).Select(f => Math.Round(f, 4)));
        return new JsonObject
        {
            ["label"] = label,
            ["size"] = size,
            ["extent"] = outcome.Truth.Nadir[0],
            ["points"] = Json.Array(Enumerable.Range(0, drawn).Select(Point)),
            ["generations"] = Json.Array(outcome.Milestones.Select(m => (double)m.Evaluations / Trial.SwarmSize)),
            ["growth"] = Json.Array(outcome.Milestones.Select(m => (double)m.FrontSize)),
            ["bins"] = Json.Array(bins.Select(bin => bin.Key)),
            ["counts"] = Json.Array(bins.Select(bin => (double)bin.Value)),
        };
    }

    private static JsonObject ParticlePath(Experiments experiments, BoundaryRule rule)
    {
        var positions = new List<double[]>();
        void WatchFirstParticle(ReadOnlySpan<double> x) => positions.Add(x[..(x.Length / Trial.SwarmSize)].ToArray());
        var trial = new Trial("dtlz1", Boundary: rule) { Seed = experiments.FirstSeed };
        Outcome outcome = trial.Run(experiments.Preset, WatchFirstParticle);
        JsonObject run = Describe(Experiments.Label(rule), outcome);
        run["path"] = Json.Array(
            positions[0].Select((_, k) => Json.Array(positions.Select(position => Math.Round(position[k], 4))))
        );
        return run;
    }
}
