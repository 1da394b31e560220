using System.CommandLine;
using System.Text.Json.Nodes;
using HpcMopso.Cli.Terminals;
using HpcMopso.Studies.Runs;
using HpcMopso.Studies.Tables;
using HpcMopso.Studies.Text;

namespace HpcMopso.Cli.Commands;

internal static class MeasureCommand
{
    public static Command Create()
    {
        var command = new Command(
            "measure",
            "Measure a table's non-dominated rows, alone or against another front. Objectives are not scaled."
        );
        Option<string?> reference = command.Flag<string?>(
            "--ref",
            "The hypervolume's reference point. By default a tenth of each range beyond the worst value.",
            "4,4"
        );
        Option<string?> against = command.Flag<string?>(
            "--against",
            "A reference or second front: a table, a run folder, or a built-in problem's name.",
            "FRONT"
        );
        Option<bool> json = command.Flag<bool>("--json", "Print JSON.");
        Option<bool> exact = command.Flag<bool>("--exact", "Wait for exact volumes, however long they take.");
        Option<long?> samples = command.WholeFlag<long>(
            "--samples",
            "Estimate volumes by Monte Carlo, from this many samples.",
            "N"
        );
        Option<ulong?> seed = command.WholeFlag<ulong>("--seed", "The estimate's seed; 1 by default.", "N");
        var flags = new TableFlags(command);
        command.SetAction(parsed =>
        {
            if (parsed.GetValue(exact) && parsed.GetValue(samples) != null)
            {
                throw new ArgumentException("give --exact or --samples, not both");
            }

            var volumes = new Volumes(parsed.GetValue(exact), parsed.GetValue(samples), parsed.GetValue(seed) ?? 1);
            double[]? point = parsed.GetValue(reference) is { } text ? Numbers.ParseList("--ref", text) : null;
            Terminal.Print(
                Measure(flags.Read(parsed), parsed.GetValue(against), point, volumes),
                parsed.GetValue(json)
            );
        });
        return command;
    }

    private static JsonObject Measure(TableRequest request, string? against, double[]? given, Volumes volumes)
    {
        FrontTable table = FrontTable.Read(request).RequireFeasible().RequireRows();
        bool builtin = against != null && ProblemSource.IsBuiltin(against);
        FrontTable? other =
            against == null || builtin
                ? null
                : FrontTable
                    .Read(
                        TextFlags.Table(against) with
                        {
                            Like = table,
                            Encoding = request.Encoding,
                            DecimalMark = request.DecimalMark,
                        }
                    )
                    .RequireFeasible()
                    .RequireRows();
        double[] reference = given
            ?? ReferencePoint.Beyond([.. table.Values, .. other?.Values ?? []], table.Columns.Maximize);
        VolumeEstimate volume = table.Columns.Objectives.Length == 0 ? default : volumes.Of(table.Points, reference);
        var facts = new JsonObject
        {
            ["hypervolume"] = Json.Number(volume.Value),
            ["method"] = volume.Samples == 0 ? "exact" : "monte-carlo",
            ["reference"] = Json.Array(reference),
            ["reference_source"] = given != null ? "given" : "a tenth of each range beyond the worst value",
            ["objectives"] = Json.Array(table.Columns.ObjectiveNames),
            ["maximize"] = Json.Array(table.Columns.ObjectiveNames.Where((_, d) => table.Columns.Maximize[d])),
            ["rows"] = table.RowsRead,
            ["nondominated"] = table.Rows.Length,
        };
        if (volume.Samples > 0)
        {
            facts["standard_error"] = Json.Number(volume.StandardError);
            facts["samples"] = volume.Samples;
            facts["seed"] = volumes.Seed;
        }

        if (other != null)
        {
            Compare(facts, table, other, reference, volume.Value, volumes);
        }
        else if (builtin)
        {
            CompareWithTrueFront(
                facts,
                table.Points,
                TestProblem.Create(against!, table.Columns.Objectives.Length),
                volumes
            );
        }

        if (against != null)
        {
            // A comparison's volumes may have needed estimates that the table's own did not.
            facts["method"] = volumes.Estimated ? "monte-carlo" : "exact";
        }

        return facts;
    }

    private static void Compare(
        JsonObject facts,
        FrontTable table,
        FrontTable other,
        double[] reference,
        double volume,
        Volumes volumes
    )
    {
        PointSet points = table.Points;
        PointSet front = other.Points;
        double distance = points.GenerationalDistance(front);
        facts["gd"] = Json.Number(distance);
        facts["gd_van_veldhuizen"] = Json.Number(distance / Math.Sqrt(points.Count));
        facts["igd"] = Json.Number(points.InvertedGenerationalDistance(front));
        facts["igd_plus"] = Json.Number(points.InvertedGenerationalDistancePlus(front));
        facts["additive_epsilon"] = Json.Number(points.AdditiveEpsilon(front));
        double theirs = volumes.Of(front, reference).Value;

        // An estimate does not mind dominated rows.
        FrontTable both = table with { Values = [.. table.Values, .. other.Values], IsFront = volumes.Estimated };
        double union = volumes.Of(both.Points, reference).Value;
        facts["other_hypervolume"] = Json.Number(theirs);
        facts["volume_share"] = Json.Number(volume / theirs);
        facts["exclusive_volume"] = Json.Number(Math.Max(0, union - theirs));
        facts["other_exclusive_volume"] = Json.Number(Math.Max(0, union - volume));
    }

    private static void CompareWithTrueFront(JsonObject facts, PointSet points, TestProblem problem, Volumes volumes)
    {
        TrueFront front = problem.TrueFront
            ?? throw new ArgumentException(
                $"the front of {problem.Name} has no closed form here; give a table of reference points"
            );
        facts["gd"] = Json.Number(points.TrueGenerationalDistance(front));
        facts["gd_van_veldhuizen"] = Json.Number(points.TrueGenerationalDistance(front, GdForm.VanVeldhuizen));
        foreach ((string name, int scale) in new[] { ("volume_share", 1), ("volume_share_doubled_box", 2) })
        {
            facts[name] = Json.Number(volumes.Of(points, front.Reference(scale)).Value / front.Hypervolume(scale));
            facts[$"{name}_reference"] = Json.Array(front.Reference(scale));
        }
    }

    /// <summary>Exact volumes until one is too slow; estimates from then on, which it says.</summary>
    private sealed class Volumes(bool exact, long? samples, ulong seed)
    {
        public bool Estimated { get; private set; } = samples != null;

        public ulong Seed => seed;

        public VolumeEstimate Of(PointSet points, double[] reference)
        {
            if (Estimated)
            {
                return points.EstimateHypervolume(reference, samples ?? 1_000_000, seed);
            }

            try
            {
                long work = exact ? long.MaxValue : Indicators.DefaultWorkLimit;
                return new VolumeEstimate(points.Hypervolume(reference, work), 0, 0);
            }
            catch (TimeoutException)
            {
                Terminal.Say(
                    "The exact hypervolume is too slow here, so volumes are Monte Carlo estimates; --exact waits "
                        + "for it."
                );
                Estimated = true;
                return Of(points, reference);
            }
        }
    }
}
