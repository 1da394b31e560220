using System.Numerics;
using HpcMopso.Engine.Ledger;
using HpcMopso.Memory;
using HpcMopso.Problems;
using HpcMopso.Problems.Domains;
using HpcMopso.Problems.Linear;
using HpcMopso.Simd;

namespace HpcMopso.Engine;

/// <summary>
/// Remembers the points of a space, so that none is evaluated twice, and keeps new ones within its linear constraints.
/// </summary>
internal sealed class SeenPoints(NativeHeap heap, Problem problem, SearchSpace space)
{
    private const int NearbyTries = 24;
    private const int RandomTries = 8;
    private const int LeastCells = 64;

    /// <summary>A space that cannot be listed is taken to be used up after this many tries in vain.</summary>
    private const int TriesToGiveUp = 1000;

    // Up to this size a point's key is its exact index in the space; above it, a hash. No key is 0, which marks a free
    // cell.
    private readonly bool _indexed = space.Size <= DiscreteDomain.MostIndexed;
    private readonly Rows<ulong> _keys = new(heap);
    private readonly Rows<ulong> _table = new Rows<ulong>(heap).Filled(LeastCells);

    // Where the walk through an almost full space has got to.
    private long _cursor;

    // Linear constraints leave a part of the space, whose size is only known once a walk has been through it.
    private readonly LinearWalk? _walk =
        space.Region != null && LinearWalk.CanList(space) ? new(problem, space, space.Region.Rows) : null;
    private readonly double[] _coarse = new double[space.Region == null ? 0 : space.Axes];
    private bool _usedUp;

    /// <summary>
    /// Whether it keeps a key for each point. A space of only continuous variables is left to the search's filter.
    /// </summary>
    public bool KeepsKeys { get; } = space.Discrete.Length > 0 || space.Axes == 0 || space.Region != null;

    public bool Exhausted => _usedUp || _keys.Count >= space.Size;

    /// <summary>Records a snapped point. False if it was there already.</summary>
    public bool Add(ReadOnlySpan<double> unit)
    {
        if (!KeepsKeys)
        {
            return true;
        }

        ulong key = _indexed ? Index(unit) + 1 : Hash(space.Region == null ? unit : Coarse(unit)) | 1;
        ref ulong cell = ref Probe(key);
        if (cell == key)
        {
            return false;
        }

        cell = key;
        _keys.Add(key);
        if (_keys.Count > _table.Count / 2)
        {
            Rehash();
        }

        return true;
    }

    /// <summary>Moves a point to a new one, near it if possible, and records that. False when none is left.</summary>
    public bool Claim(Span<double> unit, RandomStream random, RepeatFilter? filter)
    {
        space.Snap(unit);
        for (int attempt = 0; !Exhausted; attempt++)
        {
            bool inside = space.Region?.Enter(unit, random) ?? true;
            if (inside && IsNew(unit, filter))
            {
                return true;
            }

            if (attempt < NearbyTries)
            {
                Nudge(unit, reach: 1 + (attempt / 4), random);
            }
            else if (attempt < NearbyTries + RandomTries || !(space.Region == null ? _indexed : _walk != null))
            {
                random.Fill(unit);
                space.Snap(unit);
                _usedUp = (space.Region != null || filter != null) && attempt >= TriesToGiveUp;
            }
            else if (_walk == null)
            {
                MoveTo(_cursor++ % (long)space.Size, unit);
            }
            else
            {
                _usedUp = !_walk.Next(unit);
            }
        }

        return false;
    }

    public void Persist(StateCodec state)
    {
        if (!KeepsKeys)
        {
            return;
        }

        if (space.Region != null)
        {
            _usedUp = state.Flag(_usedUp);
            _walk?.Persist(state);
        }
        _cursor = state.Value(_cursor);
        _keys.Persist(state);
        StateCodec.Require(_cursor >= 0, "the cursor of a discrete space");
        if (state.Reading)
        {
            Rehash();
        }
    }

    private static ulong Hash(ReadOnlySpan<double> values)
    {
        ulong hash = 1;
        foreach (double value in values)
        {
            hash = RandomStream.Mix(hash + BitConverter.DoubleToUInt64Bits(DesignKey.Canonical(value)) + 1);
        }

        return hash;
    }

    /// <summary>
    /// Changes one discrete variable by up to <paramref name="reach"/> of its values; or a continuous one if there is
    /// none.
    /// </summary>
    private void Nudge(Span<double> unit, int reach, RandomStream random)
    {
        const double ContinuousStep = 0.02;
        if (space.Discrete.Length == 0)
        {
            int anyAxis = random.Below(space.Axes);
            space.Change(unit, anyAxis, random.Signed() * reach * ContinuousStep, random);
            space.Confine(unit);
            return;
        }

        DiscreteDomain domain = space.Discrete[random.Below(space.Discrete.Length)];
        int axis = domain.Axes == 1 ? domain.FirstAxis : domain.FirstAxis + random.Below(domain.Axes);
        domain.Change(unit, axis, random.Signed() * reach / domain.Size, random);
    }

    /// <summary>Projections onto one corner of a region differ by rounding, and must count as one point.</summary>
    private double[] Coarse(ReadOnlySpan<double> unit)
    {
        const double Cells = 1L << 36;
        unit.CopyTo(_coarse);
        foreach (Domain domain in space.Domains)
        {
            if (domain is ContinuousDomain)
            {
                _coarse[domain.FirstAxis] = Math.Round(unit[domain.FirstAxis] * Cells);
            }
        }

        return _coarse;
    }

    /// <summary>A filter takes the place of the keys, but for the coarse ones of a region.</summary>
    private bool IsNew(ReadOnlySpan<double> unit, RepeatFilter? filter) =>
        filter == null ? Add(unit) : (space.Region == null || Add(unit)) && filter.AddUnit(unit);

    private ulong Index(ReadOnlySpan<double> unit)
    {
        double index = 0;
        for (int i = space.Discrete.Length - 1; i >= 0; i--)
        {
            index = (index * space.Discrete[i].Size) + space.Discrete[i].IndexOf(unit);
        }

        return (ulong)index;
    }

    private void MoveTo(long index, Span<double> unit)
    {
        foreach (DiscreteDomain domain in space.Discrete)
        {
            (index, long digit) = Math.DivRem(index, (long)domain.Size);
            domain.MoveTo(digit, unit);
        }
    }

    /// <summary>The cell that holds a key, or the free one where it belongs.</summary>
    private ref ulong Probe(ulong key)
    {
        int mask = _table.Count - 1;
        int cell = (int)RandomStream.Mix(key) & mask;
        while (_table[cell] != 0 && _table[cell] != key)
        {
            cell = (cell + 1) & mask;
        }

        return ref _table[cell];
    }

    private void Rehash()
    {
        ulong cells = BitOperations.RoundUpToPowerOf2((ulong)Math.Max(LeastCells, 3L * _keys.Count));
        _table.Filled(checked((int)cells));
        foreach (ulong key in _keys.All)
        {
            Probe(key) = key;
        }
    }
}
