using System.Runtime.CompilerServices;
using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Default.Moves;

/// <summary>A move's share of the points.</summary>
/// <param name="Move">The move.</param>
/// <param name="Weight">Its share, before credit is counted.</param>
/// <param name="Floor">What it keeps of that with no credit.</param>
/// <param name="Worth">What its credit counts for.</param>
/// <param name="Entering">Its credit for entering the archive, where evicting a member earns 1.</param>
internal readonly record struct MoveShare(
    Move Move,
    double Weight,
    double Floor = 0.04,
    double Worth = 1,
    double Entering = 0.4
);

/// <summary>
/// Shares the points among the moves: each gets its weight times (a floor + its share of the recent credit for each
/// try).
/// </summary>
internal sealed class MoveMix(int swarmSize, MoveShare[] shares)
{
    private const double Log2OfE = 1.4426950408889634;

    /// <summary>Credit fades by this much over twenty evaluations.</summary>
    private const double Fading = 0.85;

    private readonly double[] _weights = Array.ConvertAll(shares, share => share.Move.Applies ? share.Weight : 0);
    private readonly double _decay = PortableMath.Pow(Fading, swarmSize / 20.0);
    private readonly double[] _credit = new double[shares.Length];
    private readonly double[] _tries = new double[shares.Length];

    // The running sum of the moves' chances.
    private readonly double[] _bounds = new double[shares.Length];

    public void BeginGeneration()
    {
        double total = 1e-12;
        for (int move = 0; move < shares.Length; move++)
        {
            total += CreditPerTry(move);
        }

        double sum = 0;
        for (int move = 0; move < shares.Length; move++)
        {
            sum += _weights[move] * (shares[move].Floor + (CreditPerTry(move) / total));
            _bounds[move] = sum;
            _credit[move] *= _decay;
            _tries[move] *= _decay;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Draw(RandomStream random)
    {
        double[] bounds = _bounds;
        double draw = random.Uniform() * bounds[^1];
        int move = 0;
        for (int i = 0; i < bounds.Length - 1; i++)
        {
            move += draw >= bounds[i] ? 1 : 0;
        }

        return move;
    }

    /// <summary>
    /// Gains in the objectives cannot be measured, only counted. Weighting the count by the root of the step's length
    /// keeps timid moves, which nearly always gain a little, from taking every point.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Credit(int move, double length, Admission admission, bool nearerFeasible)
    {
        double forEntering = admission.Admitted ? shares[move].Entering : 0;
        double forFeasibility = nearerFeasible ? 1 : 0;
        double forEvicting =
            admission.Evicted <= 1 ? admission.Evicted : PortableMath.Log(1 + admission.Evicted) * Log2OfE;
        _credit[move] += (forEntering + forFeasibility + forEvicting) * Math.Sqrt(length);
        _tries[move]++;
    }

    public void Persist(StateCodec state)
    {
        state.Items(_credit.AsSpan());
        state.Items(_tries.AsSpan());
        StateCodec.Require(Values.Within(_credit, 0, 1e30) && Values.Within(_tries, 0, 1e30), "a move's credit");
    }

    private double CreditPerTry(int move) => shares[move].Worth * _credit[move] / (_tries[move] + 1);
}
