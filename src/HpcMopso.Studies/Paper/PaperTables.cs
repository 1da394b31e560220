using System.Text;
using System.Text.Json.Nodes;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Paper;

/// <summary>Our statistics beside the paper's, as text, CSV and JSON.</summary>
internal sealed class PaperTables(Experiments experiments)
{
    private const int Median = 3;
    private static readonly string[] s_statistics = ["best", "worst", "mean", "median", "sd"];
    private static readonly string[] s_pairwise = ["dtlz1", "dtlz3"];
    private static readonly Dictionary<string, string> s_titles = new()
    {
        [Experiments.Guides] = "Table 2: guide rules, 600 generations",
        [Experiments.Rescaling] = "Table 3: rescaling one objective, 45 generations",
        [Experiments.Boundaries] = "Table 4: boundary rules, 600 generations",
        [Experiments.Exponents] = "PROB's exponent q, which the paper leaves open",
    };

    private readonly Row[] _rows =
    [
        .. experiments.All.SelectMany(series => RowsOf(series, [.. series.Trials.Select(trial => experiments[trial])])),
    ];

    public string Heading =>
        $"Preset {Names.Of(experiments.Preset)}, {experiments.Runs} runs each from seed {experiments.FirstSeed}. "
        + "The paper's figures are in brackets. "
        + "GD is √Σd²/n and V uses the doubled box; the medians of the other readings are listed under them.";

    public string Text()
    {
        var text = new StringBuilder();
        void Line(string first, IEnumerable<string> cells) =>
            text.Append((first.PadRight(22) + string.Concat(cells.Select(cell => cell.PadRight(21)))).TrimEnd())
                .Append('\n');
        foreach (
            IGrouping<(string Table, string Problem), Row> block in _rows.GroupBy(row =>
                (row.Series.Table, row.Series.Problem)
            )
        )
        {
            text.Append(s_titles[block.Key.Table]).Append('\n');
            Line(block.Key.Problem.ToUpperInvariant(), block.Select(row => row.Series.Label).Distinct());
            foreach (IGrouping<string, Row> rows in block.GroupBy(row => row.Caption))
            {
                foreach (int i in rows.First().InFull ? Enumerable.Range(0, s_statistics.Length) : [Median])
                {
                    Line($"{rows.Key} {s_statistics[i]}", rows.Select(row => row.Cell(i)));
                }
            }

            text.Append('\n');
        }

        IEnumerable<string> shares = s_pairwise.Select(problem =>
            $"{experiments.ProbBeatsRandom(problem):0%} of pairs on {problem.ToUpperInvariant()}"
        );
        return $"{text}PROB beats RANDOM in V(A, B) in {string.Join(" and ", shares)} (over 60%).\n";
    }

    public IEnumerable<string> CsvLines() =>
        [
            "table,problem,method,measure,statistic,ours,paper",
            .. _rows.SelectMany(row => s_statistics.Select((_, i) => row.CsvLine(i))),
            .. s_pairwise.Select(problem =>
                $"pairwise,{problem},PROB over RANDOM,share_of_pairs,mean,{ShareOfPairs(problem)},0.6"
            ),
        ];

    public JsonObject ToJson()
    {
        static JsonObject? Named(double[]? values) =>
            values == null
                ? null
                : new(s_statistics.Zip(values, (name, value) => KeyValuePair.Create(name, Json.Number(value))));
        return new JsonObject
        {
            ["format"] = 1,
            ["version"] = BuildInfo.Version,
            ["preset"] = Names.Of(experiments.Preset),
            ["runs"] = experiments.Runs,
            ["first_seed"] = experiments.FirstSeed,
            ["rows"] = Json.Array(
                _rows.Select(row => new JsonObject
                {
                    ["table"] = row.Series.Table,
                    ["problem"] = row.Series.Problem,
                    ["method"] = row.Series.Label,
                    ["measure"] = row.Measure,
                    ["ours"] = Named(row.Ours),
                    ["paper"] = Named(row.Paper),
                })
            ),
            ["prob_beats_random"] = new JsonObject(
                s_pairwise.Select(problem =>
                    KeyValuePair.Create(problem, Json.Number(experiments.ProbBeatsRandom(problem)))
                )
            ),
        };
    }

    private string ShareOfPairs(string problem) => Numbers.Format(experiments.ProbBeatsRandom(problem));

    private static Row[] RowsOf(Series series, Measures[] runs)
    {
        (double[]? gd, double[]? volume) = PublishedFigures.Of(series);
        return
        [
            new(
                series,
                "gd_van_veldhuizen",
                "GD",
                Statistics(runs.Select(r => r.GdVanVeldhuizen).Order()),
                gd,
                InFull: true,
                "0.00e+0"
            ),
            new(
                series,
                "gd_rms",
                "GD (eq. 7)",
                Statistics(runs.Select(r => r.GdRms).Order()),
                null,
                InFull: false,
                "0.00e+0"
            ),
            new(
                series,
                "v_doubled_box",
                "V",
                Statistics(runs.Select(r => r.VolumeDoubledBox).OrderDescending()),
                volume,
                InFull: volume != null,
                "0.0000"
            ),
            new(
                series,
                "v_stated_box",
                "V (stated box)",
                Statistics(runs.Select(r => r.VolumeStatedBox).OrderDescending()),
                null,
                InFull: false,
                "0.0000"
            ),
            new(
                series,
                "members",
                "members",
                Statistics(runs.Select(r => (double)r.Members).OrderDescending()),
                null,
                InFull: false,
                "0"
            ),
        ];
    }

    private static double[] Statistics(IEnumerable<double> bestFirst)
    {
        double[] values = [.. bestFirst];
        double mean = values.Average();
        double variance = values.Sum(value => (value - mean) * (value - mean)) / Math.Max(1, values.Length - 1);
        return
        [
            values[0],
            values[^1],
            mean,
            (values[values.Length / 2] + values[(values.Length - 1) / 2]) / 2,
            Math.Sqrt(variance),
        ];
    }

    private sealed record Row(
        Series Series,
        string Measure,
        string Caption,
        double[] Ours,
        double[]? Paper,
        bool InFull,
        string Pattern
    )
    {
        public string Cell(int statistic) =>
            Show(Ours[statistic]) + (Paper == null ? "" : $" ({Show(Paper[statistic])})");

        public string CsvLine(int statistic)
        {
            string ours = Numbers.Format(Ours[statistic]);
            string paper = Paper == null ? "" : Numbers.Format(Paper[statistic]);
            return Csv.Line([
                Series.Table,
                Series.Problem,
                Series.Label,
                Measure,
                s_statistics[statistic],
                ours,
                paper,
            ]);
        }

        private string Show(double value) => value.ToString(Pattern, System.Globalization.CultureInfo.InvariantCulture);
    }
}
