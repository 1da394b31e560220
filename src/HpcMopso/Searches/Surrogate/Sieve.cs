using HpcMopso.Memory;
using HpcMopso.Models;

namespace HpcMopso.Searches.Surrogate;

/// <summary>
/// Small models of the latest results, which hold back the swarm's points that are all but sure to be dominated or
/// infeasible.
/// </summary>
internal sealed class Sieve(SearchContext run, Evidence evidence)
{
    private const int MostPoints = 80;
    private const int TuningInterval = 200;
    private const double LeastChance = 0.05;
    private const double LeastSkill = 0.3;

    /// <summary>A point is judged by its mean less this many deviations.</summary>
    private const double Optimism = 0.5;
    private readonly Forecast _forecast = new(run, MostPoints);
    private int _tunedAt;

    public void Screen(ReadOnlySpan<double> units, Span<bool> promising)
    {
        int count = run.History.Count;
        bool tune = count >= _tunedAt + Math.Min(TuningInterval, _tunedAt / 4);
        _tunedAt = tune ? count : _tunedAt;
        _forecast.Fit(
            [.. Enumerable.Range(Math.Max(0, count - MostPoints), Math.Min(count, MostPoints))],
            hints: [],
            evidence.Rejected,
            tune
        );
        if (
            run.Archive.Count == 0
            || _forecast.Skill(hasFront: true) < LeastSkill
            || !Array.TrueForAll(_forecast.Objectives, model => model.IsReady)
        )
        {
            return;
        }

        for (int first = 0; first < promising.Length; first += GaussianProcess.Group)
        {
            int size = Math.Min(GaussianProcess.Group, promising.Length - first);
            ScreenGroup(units[(first * run.Space.Axes)..], promising.Slice(first, size));
        }
    }

    public void Persist(StateCodec state)
    {
        _tunedAt = state.Value(_tunedAt);
        _forecast.Persist(state);
    }

    private void ScreenGroup(ReadOnlySpan<double> units, Span<bool> promising)
    {
        int m = run.Objectives;
        Span<double> means = stackalloc double[promising.Length * m];
        Span<double> deviations = stackalloc double[means.Length];
        Span<double> chances = stackalloc double[promising.Length];
        _forecast.Predict(units, means, deviations);
        chances.Fill(1);
        _forecast.Discount(units, bar: 0, chances);
        for (int cell = 0; cell < means.Length; cell++)
        {
            means[cell] = _forecast.Objectives[cell % m].Warp.Back(means[cell] - (Optimism * deviations[cell]));
        }

        for (int i = 0; i < promising.Length; i++)
        {
            promising[i] = chances[i] >= LeastChance && !run.Archive.Covers(means.Slice(i * m, m));
        }
    }
}
