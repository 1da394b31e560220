using System.Text.Json.Nodes;

namespace HpcMopso.Cli;

/// <summary>The data behind the counterparts of Figures 1 to 4. Runs are repeated from their seeds, so that the experiments keep no fronts.</summary>
internal static class PaperFigures
{
    private const int MostPoints = 1500;

    public static void Write(Experiments experiments, PaperTables tables, string path)
    {
        JsonArray MedianRuns(string problem) => Json.Array(experiments.All.Where(s => s.Table == Experiments.Guides && s.Problem == problem).Select(series =>
            Describe(series.Label, series.Trials.OrderBy(trial => experiments[trial].GdVanVeldhuizen).ElementAt(series.Trials.Length / 2).Run(experiments.Preset))));
        IEnumerable<JsonObject> Rescaled(double factor) => new[] { GuideRule.Prob, GuideRule.Sigma }.Select(guide => Describe(
            $"{Experiments.Label(guide)}{(factor == 1 ? "" : " rescaled")}",
            new Trial("dtlz2", guide, Generations: 45) { Seed = experiments.FirstSeed, Rescaling = (1, factor) }.Run(experiments.Preset)));
        Page.Write(path, "figures.html", new JsonObject
        {
            ["summary"] = tables.Heading,
            ["tables"] = tables.Text(),
            ["dtlz1"] = MedianRuns("dtlz1"),
            ["dtlz3"] = MedianRuns("dtlz3"),
            ["rescaling"] = Json.Array(Rescaled(1).Concat(Rescaled(20))),
            ["paths"] = Json.Array(new[] { BoundaryRule.Shr, BoundaryRule.Res }.Select(rule => ParticlePath(experiments, rule))),
        }, "figures.js");
    }

    private static JsonObject Describe(string label, Outcome outcome)
    {
        int size = outcome.Front.Length / 3, drawn = Math.Min(size, MostPoints);
        KeyValuePair<double, int>[] bins = [.. outcome.Points.Distances(outcome.Truth).CountBy(distance => Math.Round(4 * Math.Log10(Math.Max(distance, 1e-12))) / 4)];
        return new JsonObject
        {
            ["label"] = label,
            ["size"] = size,
            ["extent"] = outcome.Truth.Nadir[0],
            ["points"] = Json.Array(Enumerable.Range(0, drawn).Select(i => Json.Array(outcome.Front.Skip((int)((long)i * size / drawn) * 3).Take(3).Select(f => Math.Round(f, 4))))),
            ["generations"] = Json.Array(outcome.Milestones.Select(m => (double)m.Evaluations / Trial.SwarmSize)),
            ["growth"] = Json.Array(outcome.Milestones.Select(m => (double)m.FrontSize)),
            ["bins"] = Json.Array(bins.Select(bin => bin.Key)),
            ["counts"] = Json.Array(bins.Select(bin => (double)bin.Value)),
        };
    }

    private static JsonObject ParticlePath(Experiments experiments, BoundaryRule rule)
    {
        var positions = new List<double[]>();
        Outcome outcome = new Trial("dtlz1", Boundary: rule) { Seed = experiments.FirstSeed }.Run(experiments.Preset, x => positions.Add(x[..(x.Length / Trial.SwarmSize)].ToArray()));
        JsonObject run = Describe(Experiments.Label(rule), outcome);
        run["path"] = Json.Array(positions[0].Select((_, k) => Json.Array(positions.Select(position => Math.Round(position[k], 4)))));
        return run;
    }
}
