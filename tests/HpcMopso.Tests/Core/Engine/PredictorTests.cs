namespace HpcMopso.Tests;

public class PredictorTests
{
    [Fact]
    public void Every_kind_of_variable_is_modelled_under_its_conditions()
    {
        List<double[]> Designs(ulong seed, int count) =>
            Runs.Solve(
                Runs.Branched,
                new Settings
                {
                    Preset = Preset.Paper,
                    SwarmSize = count,
                    Evaluations = count,
                    Seed = seed,
                },
                Runs.BranchedAt
            ).Log;
        static StartPoint Measured(double[] x) => new(x, Runs.BranchedAt(x)[..2], Runs.BranchedAt(x)[2..]);
        var model = Predictor.Of(Runs.Branched, Designs(seed: 1, 150).Select(Measured));
        List<double[]> fresh = Designs(seed: 2, 100);
        Prediction prediction = model.Predict([.. fresh.SelectMany(x => x)]);
        double[] misses =
        [
            .. fresh.SelectMany(Runs.BranchedAt).Zip(prediction.Values, (truth, value) => Math.Abs(truth - value)),
        ];
        Assert.Equal(["cost", "gain", "limit"], model.Outputs.Select(output => output.Name));
        Assert.All(model.Outputs, output => Assert.InRange(output.Skill, 0.8, 1));
        Assert.InRange(misses.Average(), 0, 0.1);
        Assert.InRange(misses.Zip(prediction.Errors).Count(cell => cell.First <= 2 * cell.Second), 255, 300);
    }

    [Fact]
    public void Rows_that_crowd_a_corner_still_give_a_straight_line()
    {
        Problem problem = new(
            [Variable.Real("a", 0, 1), Variable.Real("b", 0, 1), Variable.Real("c", 0, 1)],
            [new("sum")]
        );
        var random = new Random(1);
        double[] Design(int row) =>
            [row < 12 ? random.NextDouble() : 0, row < 12 ? random.NextDouble() : row % 2, random.NextDouble()];
        var model = Predictor.Of(
            problem,
            Enumerable.Range(0, 90).Select(Design).Select(x => new StartPoint(x, [x[0] + x[1]]))
        );
        Assert.Equal(1.1, model.Predict([0.8, 0.3, 0.5]).Values[0], 1e-3);
    }

    [Fact]
    public void Other_units_scale_the_values_and_their_errors()
    {
        Prediction In(double unit)
        {
            IEnumerable<double[]> designs = Enumerable.Range(0, 12).Select(i => new[] { (1.7 * i) - 10 });
            IEnumerable<StartPoint> rows = designs.Select(x => new StartPoint(
                x,
                [unit * Math.Sin(x[0] / 2), unit * Math.Abs(x[0])]
            ));
            return Predictor.Of(Runs.Schaffer(), rows).Predict([0.9]);
        }

        double unit = Math.ScaleB(1, 600);
        Assert.Equal(In(1).Values.Select(value => value * unit), In(unit).Values);
        Assert.Equal(In(1).Errors.Select(error => error * unit), In(unit).Errors);
    }
}
