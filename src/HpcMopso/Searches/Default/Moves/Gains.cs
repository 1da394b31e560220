using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Default.Moves;

/// <summary>The latest changes of one variable that beat their leaders.</summary>
internal sealed class Gains(SearchContext run)
{
    /// <summary>
    /// Shorter steps are remembered less often, in proportion, or fine-tuning would crowd out the long ones.
    /// </summary>
    private const double MemorableStep = 0.019;

    public Ring<Gain> Found { get; } = new(run.Heap, 64);

    /// <summary>The lengths of their steps.</summary>
    public Ring<double> Steps { get; } = new(run.Heap, 32);

    public void Add(in MoveNote note, double value)
    {
        Found.Push()[0] = new Gain(note.Axis, value);
        if (run.Random.Chance(note.Length / MemorableStep))
        {
            Steps.Push()[0] = Math.Min(note.Length, 1);
        }
    }

    public void Persist(StateCodec state)
    {
        Found.Persist(state);
        Steps.Persist(state);
        StateCodec.Require(Values.InUnitCube(Steps.All), "the step of a gain");
        foreach (Gain gain in Found.All)
        {
            StateCodec.Require(gain.Axis >= 0 && gain.Axis < run.Space.Axes && gain.Value is >= 0 and <= 1, "a gain");
        }
    }

    /// <summary>Both fields are 64 bits wide, so that no padding reaches a checkpoint.</summary>
    internal readonly record struct Gain(long Axis, double Value);
}
