using System.Runtime.CompilerServices;
using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Default;

/// <summary>
/// The 32 particles that stand in for the archive. Each sits on a member. A new member takes over the particle of one
/// that it evicts, or else the nearest, so the particles stay spread along the front and move with it. A particle with
/// no member to sit on keeps its last position, and still serves as a guide. Sets of particles are bit masks.
/// </summary>
internal sealed unsafe class Swarm(SearchContext run)
{
    public const int Size = Dominance.Width;

    /// <summary>The weight of the latest advance in a particle's velocity.</summary>
    private const double Agility = 0.38;

    /// <summary>How often a member that evicts none takes over a particle.</summary>
    private const double FillerChance = 0.2;

    /// <summary>Added to a velocity, which would otherwise fade into denormal numbers, and those are slow.</summary>
    private const double Trace = 1e-100;

    private readonly double[] _ones = [.. Enumerable.Repeat(1.0, run.Space.Axes)];
    private readonly ArchiveView _archive = run.Archive;
    private readonly RandomStream _random = run.Random;
    private readonly Rows<double> _positions = new Rows<double>(run.Heap, run.Space.Axes).Filled(Size);
    private readonly Rows<double> _velocities = new Rows<double>(run.Heap, run.Space.Axes).Filled(Size);
    private readonly Rows<int> _slots = new Rows<int>(run.Heap).Filled(Size);

    // A tile for the dominance kernel.
    private readonly Rows<double> _objectives = new Rows<double>(run.Heap, Size).Filled(run.Objectives);
    private int _lastPlaced;

    public Sketch Sketch { get; } = new(run.Heap, run.Space.Axes);

    /// <summary>The particles that have a position.</summary>
    public uint Placed { get; private set; }

    /// <summary>The particles that sit on members.</summary>
    public uint Seated { get; private set; }

    public ReadOnlySpan<double> Position(int particle) => _positions.Row(particle);

    /// <summary>The fading mean of the steps by which it has advanced.</summary>
    public ReadOnlySpan<double> Velocity(int particle) => _velocities.Row(particle);

    public int Slot(int particle) => _slots[particle];

    /// <summary>One of some particles, at random.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int AnyOf(uint particles) => LaneMask.FirstFrom(particles, _random.Below(Size));

    /// <param name="result">Any result.</param>
    /// <param name="admission">What it did to the archive.</param>
    /// <param name="isNearMiss">Whether it is among the best while nothing is feasible.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Learn(in Observation result, Admission admission, bool isNearMiss)
    {
        if (admission.Admitted)
        {
            Admit(result, admission);
        }
        else if (isNearMiss || (Placed != uint.MaxValue && !result.Score.Failed))
        {
            Place(NextFree(), result.Unit);
        }
    }

    /// <summary>Seats free particles on random members. The archive must not be empty.</summary>
    public void Fill()
    {
        for (int tries = 0; tries < Size && LaneMask.Count(Seated) < Math.Min(Size, _archive.Count); tries++)
        {
            int slot = _archive.RandomSlot(_random);
            uint atMost = Dominance.Mask<int, Below>(_slots.Data, Size, &slot, 1);
            uint atLeast = Dominance.Mask<int, Above>(_slots.Data, Size, &slot, 1);
            if ((atMost & atLeast & Seated) == 0)
            {
                Seat(NextFree(), slot);
            }
        }
    }

    /// <summary>Frees the particles whose members have left, as they can in a noisy run.</summary>
    public void Unseat()
    {
        for (uint left = Seated; left != 0; left &= left - 1)
        {
            int particle = LaneMask.Lowest(left);
            bool stays =
                _archive.IsMember(Slot(particle)) && Position(particle).SequenceEqual(_archive.Unit(Slot(particle)));
            Seated &= stays ? uint.MaxValue : ~(1u << particle);
        }
    }

    public void Persist(StateCodec state)
    {
        Placed = state.Value(Placed);
        Seated = state.Value(Seated);
        _lastPlaced = state.Index(_lastPlaced, Size);
        state.Items(_slots.All);
        state.Items(_positions.All);
        state.Items(_velocities.All);
        state.Items(_objectives.All);
        StateCodec.Require(Values.InUnitCube(_positions.All) && Values.Within(_velocities.All, -2, 2), "a particle");
        for (int particle = 0; particle < Size; particle++)
        {
            bool mayHaveLeft = run.Measurements != null;
            bool isMember =
                (uint)Slot(particle) < (uint)_archive.Slots && (mayHaveLeft || _archive.IsMember(Slot(particle)));
            StateCodec.Require(isMember || (Seated >> particle & 1) == 0, "a particle's member");
            Sketch.Write(particle, Position(particle));
        }
    }

    private void Admit(in Observation result, Admission admission)
    {
        uint evicted = admission.Evicted == 0 ? 0 : Seated & Tiles.DominatedBy(_objectives, result.Score.Objectives);
        Seated &= ~evicted;
        if (Seated == uint.MaxValue)
        {
            if (admission.Evicted > 0 || _random.Chance(FillerChance))
            {
                Displace(result.Unit, admission);
            }

            return;
        }

        int particle = NextFree();
        if (evicted != 0)
        {
            Accelerate(particle, passed: LaneMask.Lowest(evicted), result.Unit);
        }

        Seat(particle, admission.Slot);
    }

    /// <summary>Seats a random particle on a member if that gives it more room, and otherwise the nearest.</summary>
    private void Displace(ReadOnlySpan<double> point, Admission admission)
    {
        int roomHere = Sketch.Measure(point).Least(Seated);
        int nearest = LaneMask.LaneOf(roomHere);
        int other = _random.Below(Size);
        int roomThere = Sketch.Measure(Position(other)).Least(Seated & ~(1u << other));
        int particle = roomThere < roomHere ? other : nearest;
        if (admission.Evicted > 0)
        {
            Accelerate(particle, passed: nearest, point);
        }

        Seat(particle, admission.Slot);
    }

    /// <summary>Gives a particle the velocity of the one that a new point has passed, with that step added.</summary>
    private void Accelerate(int particle, int passed, ReadOnlySpan<double> point)
    {
        Span<double> velocity = _velocities.Row(particle);
        Dense.Scale(Velocity(passed), 1 - Agility, velocity);
        Dense.AddScaled(velocity, Trace, _ones);
        Values.AddDifference(velocity, Agility, point, Position(passed));
    }

    /// <summary>The free particles take turns, so the oldest position is the first to go.</summary>
    private int NextFree() => _lastPlaced = LaneMask.FirstFrom(~Seated, _lastPlaced + 1);

    private void Seat(int particle, int slot)
    {
        Place(particle, _archive.Unit(slot));
        Tiles.Write(_objectives, particle, _archive.Objectives(slot));
        _slots[particle] = slot;
        Seated |= 1u << particle;
    }

    private void Place(int particle, ReadOnlySpan<double> point)
    {
        Values.Copy(point, _positions.Row(particle));
        Sketch.Write(particle, point);
        Placed |= 1u << particle;
    }
}
