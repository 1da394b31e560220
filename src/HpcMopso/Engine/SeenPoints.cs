using System.Runtime.InteropServices;
using HpcMopso.Memory;
using HpcMopso.Problems;
using HpcMopso.Problems.Domains;
using HpcMopso.Problems.Linear;
using HpcMopso.Problems.Linear.Lattices;
using HpcMopso.Problems.Linear.Projections;
using HpcMopso.Simd;

namespace HpcMopso.Engine;

/// <summary>
/// Remembers the points of a space, so that none is evaluated twice, and keeps new ones within its linear constraints.
/// </summary>
internal sealed class SeenPoints
{
    private const int NearbyTries = 24;
    private const int RandomTries = 8;

    /// <summary>In a space that cannot be listed, it gives up after this many tries in vain.</summary>
    private const int TriesToGiveUp = 1000;

    private readonly SearchSpace _space;
    private readonly PointKeys _keys;
    private readonly Wanted _isUnseen;

    // Conditions and linear constraints leave a part of the space, whose size is only known once it has been listed.
    private readonly bool _isIrregular;
    private readonly Odometer? _odometer;
    private readonly Lazy<List<double>?> _listed;
    private readonly Lazy<bool> _isOnePoint;

    // Where the walk through an almost full space, or through the list of its region, has got to.
    private long _cursor;
    private Stage _stage;

    /// <param name="heap">The run's.</param>
    /// <param name="problem">Its problem.</param>
    /// <param name="space">Its space.</param>
    /// <param name="followsThePaper">Whether it must place points as every release has, while that works.</param>
    public SeenPoints(NativeHeap heap, Problem problem, SearchSpace space, bool followsThePaper)
    {
        _space = space;
        _keys = new PointKeys(heap, space);
        _isUnseen = _keys.Lacks;
        _isIrregular = space.Region != null || space.Branches != null;
        _odometer = _isIrregular && Odometer.CanList(space) ? new Odometer(problem, space) : null;
        _listed = new(() => space.Region?.ListAll());
        _isOnePoint = new(() => space.Region?.IsOnePoint() == true);
        KeepsKeys = space.Discrete.Length > 0 || space.Axes == 0 || space.Region != null;
        Enter(followsThePaper && space.Region?.WasEverEntered() == true ? Stage.Frozen : Stage.Walking);
    }

    /// <summary>The numbers are stored.</summary>
    private enum Stage : byte
    {
        /// <summary>The region is not <see cref="LinearRegion.IsThorough"/>.</summary>
        Frozen = 0,

        /// <summary>It is proved that no point is left.</summary>
        UsedUp = 1,
        Walking = 2,

        /// <summary>The odometer has given up, so only random tries are left.</summary>
        Guessing = 3,
        GaveUp = 4,
    }

    /// <summary>
    /// Whether it keeps a key for each point. A space of only continuous variables is left to the search's filter.
    /// </summary>
    public bool KeepsKeys { get; }

    /// <summary>Whether it will give no more points.</summary>
    public bool Exhausted => _stage is Stage.UsedUp or Stage.GaveUp || _keys.Count >= _space.Size;

    /// <summary>Whether that is so although some may be left.</summary>
    public bool GaveUp => _stage == Stage.GaveUp;

    /// <summary>Records a snapped point. False if it was there already.</summary>
    public bool Add(ReadOnlySpan<double> unit) => !KeepsKeys || _keys.Add(unit);

    /// <summary>Moves a point to a new one, near it if possible, and records that. False when none is left.</summary>
    public bool Claim(Span<double> unit, RandomStream random, RepeatFilter? filter)
    {
        if (_keys.Count > 0 && _stage == Stage.Walking && _isOnePoint.Value)
        {
            Enter(Stage.UsedUp);
        }

        _space.Snap(unit);
        for (int attempt = 0; !Exhausted; attempt++)
        {
            if (IsPlaced(unit, random, attempt) && IsNew(unit, filter))
            {
                return true;
            }

            bool wasFrozen = _stage == Stage.Frozen;
            TryAnother(unit, random, attempt, mayGiveUp: _isIrregular || filter != null);
            attempt = wasFrozen && _stage != Stage.Frozen ? 0 : attempt;
        }

        return false;
    }

    public void Persist(StateCodec state)
    {
        if (!KeepsKeys)
        {
            return;
        }

        if (_isIrregular)
        {
            var stage = (Stage)state.Value((byte)_stage);
            StateCodec.Require(stage <= Stage.GaveUp, "the walk through a space");

            // Release 0.2.0 stored this for every preset.
            Enter(stage == Stage.Frozen ? _stage : stage);
            _odometer?.Persist(state);
        }

        _cursor = state.Value(_cursor);
        _keys.Persist(state);
        StateCodec.Require(_cursor >= 0, "the cursor of a discrete space");
    }

    private void Enter(Stage stage)
    {
        _stage = stage;
        _space.Region?.IsThorough = stage != Stage.Frozen;
    }

    private bool IsPlaced(Span<double> unit, RandomStream random, int attempt)
    {
        bool insists = attempt > NearbyTries && attempt <= NearbyTries + RandomTries;
        return _space.Region is not { } region
            || (insists ? region.Insist(unit, random, _isUnseen) : region.Enter(unit, random, _isUnseen));
    }

    /// <summary>A point nearby, then any point, and then the next of all.</summary>
    private void TryAnother(Span<double> unit, RandomStream random, int attempt, bool mayGiveUp)
    {
        bool canWalk = _isIrregular ? _odometer != null && _stage != Stage.Guessing : _keys.AreIndices;
        if (attempt < NearbyTries)
        {
            Nudge(unit, reach: 1 + (attempt / 4), random);
        }
        else if (attempt >= NearbyTries + RandomTries && canWalk)
        {
            Walk(unit);
        }
        else
        {
            Guess(unit, random, attempt);
            if (mayGiveUp && attempt >= TriesToGiveUp)
            {
                Enter(_stage == Stage.Frozen ? Stage.Walking : Stage.GaveUp);
            }
        }
    }

    private void Guess(Span<double> unit, RandomStream random, int attempt)
    {
        LinearRegion? region = _stage == Stage.Frozen ? null : _space.Region;
        if (attempt == TriesToGiveUp - 1 && region?.Anchor is { } anchor)
        {
            anchor.CopyTo(unit);
        }
        else if (region != null && attempt % 2 == 1)
        {
            region.MoveInwards(unit, random);
        }
        else
        {
            random.Fill(unit);
            _space.Snap(unit);
        }
    }

    private void Walk(Span<double> unit)
    {
        if (_odometer == null)
        {
            _keys.MoveTo(_cursor++ % (long)_space.Size, unit);
            return;
        }

        Outcome outcome = _stage != Stage.Frozen && _listed.Value is { } all ? NextOf(all, unit) : _odometer.Next(unit);
        if (outcome != Outcome.Found)
        {
            Enter(
                outcome == Outcome.Empty ? Stage.UsedUp
                : _stage == Stage.Frozen ? Stage.Walking
                : Stage.Guessing
            );
        }
    }

    private Outcome NextOf(List<double> points, Span<double> unit)
    {
        for (; _cursor < points.Count / unit.Length; _cursor++)
        {
            CollectionsMarshal.AsSpan(points).Slice((int)_cursor * unit.Length, unit.Length).CopyTo(unit);
            if (_keys.Lacks(unit))
            {
                _cursor++;
                return Outcome.Found;
            }
        }

        return Outcome.Empty;
    }

    /// <summary>
    /// Changes one discrete variable by up to <paramref name="reach"/> of its values; or a continuous one if there is
    /// none. Under conditions it is any active one, since a new branch would lose all that the point had.
    /// </summary>
    private void Nudge(Span<double> unit, int reach, RandomStream random)
    {
        const double ContinuousStep = 0.02;
        if (_space.Discrete.Length == 0 || _space.Branches != null)
        {
            int anyAxis = _space.AnyAxis(unit, random);
            double size = _space.DomainOf(anyAxis).Size;
            double step = random.Signed() * reach * (double.IsInfinity(size) ? ContinuousStep : 1 / size);
            _space.Change(unit, anyAxis, step, random);
            _space.Confine(unit);
            return;
        }

        DiscreteDomain domain = _space.Discrete[random.Below(_space.Discrete.Length)];
        int axis = domain.Axes == 1 ? domain.FirstAxis : domain.FirstAxis + random.Below(domain.Axes);
        domain.Change(unit, axis, random.Signed() * reach / domain.Size, random);
    }

    /// <summary>A filter takes the place of the keys, but for the coarse ones of a region.</summary>
    private bool IsNew(ReadOnlySpan<double> unit, RepeatFilter? filter) =>
        filter == null ? Add(unit) : (_space.Region == null || Add(unit)) && filter.AddUnit(unit);
}
