using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Models;

/// <summary>
/// A model of where points are refused: a Gaussian process that is above 0 just there. Since only its signs are given,
/// it stays smooth however sharp the edge is, and so carries the edge on between the points that have found it.
/// </summary>
/// <param name="ordered">For each axis, whether its values have an order.</param>
/// <param name="capacity">The most points.</param>
internal sealed class Classifier(IReadOnlyList<bool> ordered, int capacity)
{
    /// <summary>The depth of a point that was not refused.</summary>
    public const double Accepted = double.NaN;

    private const int Steps = 4;
    private const double FirstNoise = -8;

    // The value that the greatest depth is given, and the variance of each.
    private const double Deepest = 4;
    private const double DepthVariance = 1e-6;

    /// <summary>It has skill unless a constant chance has a log likelihood that is higher by this much.</summary>
    private const double Doubt = 2;

    private readonly double[] _parameters = [.. Posterior.PriorMeans(ordered.Count)[..^1], FirstNoise];
    private readonly List<double> _depths = [];

    public GaussianProcess Process { get; } = new(ordered, capacity) { KnownAmplitude = 1 };

    /// <summary>Whether the last fit gave a model.</summary>
    public bool IsReady { get; private set; }

    /// <summary>The share of its points that were refused.</summary>
    public double RefusedShare => _depths.Count(depth => !double.IsNaN(depth)) / (double)_depths.Count;

    /// <summary>Whether where a point lies says more than that share does. If not, refusals come by chance.</summary>
    public bool HasSkill { get; private set; }

    public void Clear()
    {
        Process.Points.Clear();
        _depths.Clear();
    }

    /// <summary>
    /// Takes a point and how badly it was refused, above 0. Depths that differ are taken as the process's values.
    /// </summary>
    public void Add(ReadOnlySpan<double> point, double depth)
    {
        Process.Add(point);
        _depths.Add(depth);
    }

    public void Fit(bool tune)
    {
        IsReady = _depths.Exists(double.IsNaN) && !_depths.TrueForAll(double.IsNaN);
        if (!IsReady)
        {
            return;
        }

        if (tune)
        {
            Descent.Improve(new Posterior(Process, Settled()), _parameters, Steps);
        }

        double[] values = Settled();
        IsReady = Process.Factor() && double.IsFinite(Process.Condition(values));
    }

    public void Persist(StateCodec state)
    {
        state.Items(_parameters.AsSpan());
        StateCodec.Require(Posterior.Allows(_parameters), "a model");
    }

    /// <summary>Gives the process the noise of each point's site, and returns their values.</summary>
    private double[] Settled()
    {
        Process.Kernel.Set(_parameters);
        var sites = new Sites(Process.Kernel, Process.Points);
        double[] depths = [.. _depths.Where(double.IsFinite).Order()];
        bool areGraded =
            depths.Length > 0 && depths[0] < depths[depths.Length / 2] && depths[depths.Length / 2] < depths[^1];
        int[] signs = [.. _depths.Select(depth => double.IsNaN(depth) ? -1 : 1)];
        for (int point = 0; point < signs.Length && areGraded; point++)
        {
            if (double.IsFinite(_depths[point]))
            {
                sites.Fix(point, new Belief(Deepest * _depths[point] / depths[^1], DepthVariance));
                signs[point] = 0;
            }
        }

        sites.Settle(signs);
        double share = RefusedShare;
        double byChance = (share * PortableMath.Log(share)) + ((1 - share) * PortableMath.Log(1 - share));
        HasSkill = sites.LeftOutLikelihood > (signs.Length * byChance) - Doubt;
        Process.SetKnownNoises([.. signs.Select((_, point) => sites[point].Variance)]);
        return [.. signs.Select((_, point) => sites[point].Mean)];
    }
}
