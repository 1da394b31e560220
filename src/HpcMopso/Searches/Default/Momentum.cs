using HpcMopso.Memory;
using HpcMopso.Problems;

namespace HpcMopso.Searches.Default;

/// <summary>
/// How well a population still advances: the recent share of its points that beat their leaders by more than a tiny
/// step.
/// </summary>
/// <param name="space">Its space. With more axes everything takes longer.</param>
/// <param name="memory">About how many results it is taken over, for each axis.</param>
internal sealed class Momentum(SearchSpace space, double memory)
{
    /// <summary>A shorter step counts in proportion.</summary>
    private const double FullStep = 0.01;

    /// <summary>It stays above this, since arithmetic on denormal numbers is slow.</summary>
    private const double Least = 1e-9;

    private readonly double _rate = 1 / (memory * Extent(space));

    public double Value { get; private set; } = 0.2;

    /// <summary>For this many results, a run does nothing but advance.</summary>
    public static long WarmUp(SearchSpace space) => 135L * Extent(space);

    /// <summary>Takes the length of a step that beat its leader, or 0.</summary>
    public void Note(double advance) =>
        Value = Math.Max(Least, Value + (_rate * (Math.Min(1, advance / FullStep) - Value)));

    public void Persist(StateCodec state)
    {
        Value = state.Value(Value);
        StateCodec.Require(Value is >= 0 and <= 1, "a population's momentum");
    }

    private static int Extent(SearchSpace space) => space.Axes + 5;
}
