using HpcMopso.Memory;
using HpcMopso.Models;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Surrogate;

/// <summary>
/// A model of the objectives' sum, each in its own deviations. What moves a design along the front cancels there, and
/// what moves it towards the front adds up. So the sum is often far easier to learn, and can correct its terms.
/// </summary>
internal sealed class Balance(bool[] ordered, int capacity, Regression[] objectives)
{
    private const int Steps = 6;

    private readonly double[] _parameters = Posterior.PriorMeans(ordered.Length);
    private readonly double[] _weights = new double[objectives.Length];

    public GaussianProcess Process { get; } = new(ordered, capacity);

    public bool IsReady { get; private set; }

    /// <summary>After the objectives' own fits.</summary>
    public void Fit(bool tune)
    {
        PointColumns points = objectives[0].Process.Points;

        // Rows that lack some outputs can leave the models with different points.
        bool Suits(Regression model) =>
            model is { IsReady: true, ExpectsNoise: false } && model.Process.Points.All.SequenceEqual(points.All);
        IsReady = objectives.Length > 1 && Array.TrueForAll(objectives, Suits);
        if (!IsReady)
        {
            return;
        }

        Process.Points.Clear();
        for (int row = 0; row < points.Count; row++)
        {
            Process.Add(points[row]);
        }

        double[] sums = Sums(points.Count);
        if (tune && Process.FactorWithEnoughNoise(_parameters))
        {
            Descent.Improve(new Posterior(Process, sums), _parameters, Steps);
        }

        IsReady = Process.FactorWithEnoughNoise(_parameters) && double.IsFinite(Process.Condition(sums));
    }

    /// <summary>Reconciles rows of predictions with its own.</summary>
    public void Correct(ReadOnlySpan<double> units, Span<double> means, Span<double> deviations)
    {
        int m = objectives.Length;
        Span<double> sums = stackalloc double[means.Length / m];
        Span<double> ofSums = stackalloc double[sums.Length];
        Process.Predict(units, sums, ofSums);
        for (int i = 0; i < sums.Length; i++)
        {
            Reconcile(new Belief(sums[i], ofSums[i] * ofSums[i]), means.Slice(i * m, m), deviations.Slice(i * m, m));
        }
    }

    public void Persist(StateCodec state)
    {
        state.Items(_parameters.AsSpan());
        StateCodec.Require(Posterior.Allows(_parameters), "a model");
    }

    private double[] Sums(int count)
    {
        double[] sums = new double[count];
        foreach ((int d, Regression model) in objectives.Index())
        {
            double[] values = model.Warped();
            double mean = values.Average();
            _weights[d] = 1 / Math.Sqrt(values.Average(value => (value - mean) * (value - mean)));
            Dense.AddScaled(sums, _weights[d], values);
        }

        return sums;
    }

    /// <summary>The less sure terms give way the more, and together they are then no less sure than the sum.</summary>
    private void Reconcile(Belief sum, Span<double> means, Span<double> deviations)
    {
        double variance = 0;
        for (int d = 0; d < means.Length; d++)
        {
            variance += _weights[d] * deviations[d] * _weights[d] * deviations[d];
        }

        double pull = (sum.Mean - Dense.Dot(_weights, means)) / (variance + sum.Variance);
        double surer = Math.Sqrt(Math.Min(1, sum.Variance / variance));
        for (int d = 0; d < means.Length; d++)
        {
            means[d] += pull * _weights[d] * deviations[d] * deviations[d];
            deviations[d] *= surer;
        }
    }
}
