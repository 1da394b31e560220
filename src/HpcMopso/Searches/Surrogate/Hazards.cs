using HpcMopso.Memory;
using HpcMopso.Models;
using HpcMopso.Problems;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Surrogate;

/// <summary>
/// The models of where evaluations fail and of where the precheck rejects points. The objectives' models often promise
/// most just there, since nothing has shown them wrong. So a chance of passing counts with a power, its caution.
/// </summary>
internal sealed class Hazards(SearchSpace space, bool[] ordered, int mostPoints)
{
    private const int UsualCaution = 2;

    // The caution is greater while the share of failures is above this multiple of what random points would have.
    private const int GreatCaution = 5;
    private const double BearableFailures = 0.6;
    private const int RandomPoints = 64;

    private readonly Classifier _failure = new(ordered, mostPoints);
    private readonly Classifier _precheck = new(ordered, mostPoints + Rejections.Most);

    /// <summary>Those that matter since the last fit. Each is above 0 where it expects harm.</summary>
    public List<(GaussianProcess Process, int Caution)> Models { get; } = [];

    public void Clear()
    {
        _failure.Clear();
        _precheck.Clear();
    }

    /// <summary>Takes a point that was evaluated. One of the user's own need not have passed the precheck.</summary>
    public void Add(ReadOnlySpan<double> unit, bool hasFailed, bool hasPassed)
    {
        _failure.Add(unit, hasFailed ? 1 : Classifier.Accepted);
        if (hasPassed)
        {
            _precheck.Add(unit, Classifier.Accepted);
        }
    }

    public void Fit(Rejections rejected, bool tune)
    {
        for (int row = 0; row < rejected.Count; row++)
        {
            _precheck.Add(rejected.Unit(row), rejected.Violation(row));
        }

        _failure.Fit(tune);
        _precheck.Fit(tune);
        Models.Clear();
        if (_failure is { IsReady: true, HasSkill: true })
        {
            bool isBearable = _failure.RefusedShare < BearableFailures * FailingShareOfSpace();
            Models.Add((_failure.Process, isBearable ? UsualCaution : GreatCaution));
        }

        if (_precheck.IsReady)
        {
            Models.Add((_precheck.Process, UsualCaution));
        }
    }

    public void Persist(StateCodec state)
    {
        _failure.Persist(state);
        _precheck.Persist(state);
    }

    private double FailingShareOfSpace()
    {
        double[] unit = new double[ordered.Length];
        var random = new RandomStream(1);
        int failing = 0;
        for (int i = 0; i < RandomPoints; i++)
        {
            random.Fill(unit);
            space.Snap(unit);
            failing += _failure.Process.Mean(unit) > 0 ? 1 : 0;
        }

        return failing / (double)RandomPoints;
    }
}
