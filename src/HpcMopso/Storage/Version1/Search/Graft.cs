using HpcMopso.Archives;
using HpcMopso.Memory;

namespace HpcMopso.Storage.Version1.Search;

/// <summary>
/// Gives a leader the values that recent kicks found, so that gains made side by side in different variables add up.
/// </summary>
internal sealed class Graft(MoveContext context) : LeaderMove(context)
{
    private const double AnotherChance = 0.75;
    private const int Tries = 5;
    private readonly Ring<Gain> _gains = new(context.Run.Heap, 10);

    /// <summary>A recent winner already has the values that a graft would bring.</summary>
    public override bool MayFollowWinner => false;

    public override void Apply(Span<double> x)
    {
        if (_gains.Count == 0)
        {
            return;
        }

        GraftOne(x);
        for (int grafted = 1; grafted < x.Length; grafted++)
        {
            if (!Random.Chance(AnotherChance))
            {
                return;
            }

            GraftOne(x);
        }
    }

    public override void Learn(in Observation result, MoveNote success)
    {
        if (success.Axis != MoveNote.NoAxis)
        {
            _gains.Push()[0] = new Gain(success.Axis, result.Unit[success.Axis]);
        }
    }

    public override void Persist(StateCodec state)
    {
        _gains.Persist(state);
        foreach (Gain gain in _gains.All)
        {
            StateCodec.Require(gain.Axis >= 0 && gain.Axis < Space.Axes && gain.Value is >= 0 and <= 1, "a graft");
        }
    }

    private void GraftOne(Span<double> x)
    {
        for (int attempt = 0; attempt < Tries; attempt++)
        {
            Gain gain = Random.Any(_gains);
            if (x[(int)gain.Axis] != gain.Value)
            {
                x[(int)gain.Axis] = gain.Value;
                return;
            }
        }
    }

    /// <summary>Both fields are 64 bits wide, so that no padding reaches a checkpoint.</summary>
    private readonly record struct Gain(long Axis, double Value);
}
