namespace HpcMopso;

/// <summary>Remembers the points of a space with discrete variables, so that none is evaluated twice.</summary>
internal sealed class SeenPoints(NativeHeap heap, SearchSpace space)
{
    private const int NearbyTries = 24, RandomTries = 8;

    // Up to this size a point's key is its exact index in the space; above it, a hash.
    private readonly bool _indexed = space.Size <= 1L << 52;
    private readonly Rows<ulong> _keys = new(heap), _table = new Rows<ulong>(heap).Filled(64);
    private long _cursor;

    public bool Exhausted => _keys.Count >= space.Size;

    public static ulong Hash(ReadOnlySpan<double> values)
    {
        ulong hash = 1;
        foreach (double value in values)
        {
            hash = RandomStream.Mix(hash + BitConverter.DoubleToUInt64Bits(value + 0.0) + 1);
        }

        return hash;
    }

    /// <summary>Records a snapped point. False if it was there already.</summary>
    public bool Add(ReadOnlySpan<double> unit)
    {
        ulong key = _indexed ? Index(unit) + 1 : Hash(unit) | 1;
        ref ulong cell = ref Probe(key);
        if (cell == key)
        {
            return false;
        }

        _keys.Add(cell = key);
        if (_keys.Count > _table.Count / 2)
        {
            Rehash();
        }

        return true;
    }

    /// <summary>Moves a point to a new one, near it if possible, and records that. False when none is left.</summary>
    public bool Claim(Span<double> unit, RandomStream random)
    {
        space.Snap(unit);
        for (int attempt = 0; !Add(unit); attempt++)
        {
            if (Exhausted)
            {
                return false;
            }

            if (attempt < NearbyTries)
            {
                int axis = space.DiscreteAxes[random.Below(space.DiscreteAxes.Length)];
                unit[axis] = space.Change(axis, unit[axis], random.Signed() * (1 + (attempt / 4)) / space.Levels(axis), random);
            }
            else if (attempt < NearbyTries + RandomTries || !_indexed)
            {
                random.Fill(unit);
                space.Snap(unit);
            }
            else
            {
                PointAt(_cursor++ % (long)space.Size, unit);
            }
        }

        return true;
    }

    public void Persist(StateCodec state)
    {
        _cursor = state.Value(_cursor);
        _keys.Persist(state);
        StateCodec.Require(_cursor >= 0, "the cursor of a discrete space");
        if (state.Reading)
        {
            Rehash();
        }
    }

    private ulong Index(ReadOnlySpan<double> unit)
    {
        double index = 0;
        for (int k = unit.Length - 1; k >= 0; k--)
        {
            index = (index * space.Levels(k)) + space.Level(k, unit[k]);
        }

        return (ulong)index;
    }

    private void PointAt(long index, Span<double> unit)
    {
        for (int k = 0; k < unit.Length; k++)
        {
            (index, long level) = Math.DivRem(index, (long)space.Levels(k));
            unit[k] = space.Centre(k, level);
        }
    }

    private ref ulong Probe(ulong key)
    {
        int mask = _table.Count - 1, cell = (int)RandomStream.Mix(key) & mask;
        while (_table[cell] != 0 && _table[cell] != key)
        {
            cell = (cell + 1) & mask;
        }

        return ref _table[cell];
    }

    private void Rehash()
    {
        _table.Filled(checked((int)System.Numerics.BitOperations.RoundUpToPowerOf2((ulong)Math.Max(64, 3L * _keys.Count))));
        foreach (ulong key in _keys.All)
        {
            Probe(key) = key;
        }
    }
}
