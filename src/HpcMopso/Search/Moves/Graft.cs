namespace HpcMopso;

/// <summary>Gives a leader the values that recent kicks found, so that gains made side by side in different variables add up.</summary>
internal sealed class Graft(NativeHeap heap, MoveContext context) : Move(context)
{
    private const double AnotherChance = 0.75;
    private const int Tries = 5;
    private readonly Ring<Find> _finds = new(heap, 10);

    public override void Apply(Span<double> x)
    {
        for (int grafted = 0; _finds.Count > 0 && grafted < x.Length && (grafted == 0 || Random.Chance(AnotherChance)); grafted++)
        {
            for (int attempt = 0; attempt < Tries; attempt++)
            {
                Find find = _finds.Any(Random);
                if (x[(int)find.Axis] != find.Value)
                {
                    x[(int)find.Axis] = find.Value;
                    break;
                }
            }
        }
    }

    /// <summary>Hears of a kick that beat its leader.</summary>
    public void Remember(int axis, double value) => _finds.Push()[0] = new Find(axis, value);

    public void Persist(StateCodec state)
    {
        _finds.Persist(state);
        foreach (Find find in _finds.All)
        {
            StateCodec.Require(find.Axis >= 0 && find.Axis < Space.Axes && find.Value is >= 0 and <= 1, "a graft");
        }
    }

    private readonly record struct Find(long Axis, double Value);
}
