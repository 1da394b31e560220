using System.Runtime.CompilerServices;
using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Problems;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Default.Moves;

/// <summary>How a pending point was made.</summary>
internal struct MoveNote(int move)
{
    // These stand for a move: the point was given or random, is a restart's, or is a replicate.
    public const int Placed = -1;
    public const int Restarted = -2;
    public const int Repeated = -3;
    public const int NoAxis = -1;

    /// <summary>The move's place in the search's list.</summary>
    public int Move { get; } = move;

    /// <summary>The axis that it changed, if it changed only one.</summary>
    public int Axis { get; set; } = NoAxis;

    /// <summary>A number of its maker's own.</summary>
    public long Serial { get; set; }

    /// <summary>Of the step, in the unit cube.</summary>
    public double SquaredLength { get; set; }

    public readonly double Length => Math.Sqrt(SquaredLength);

    public readonly bool IsSound(int moves, int axes) =>
        Move >= Repeated
        && Move < moves
        && Axis >= NoAxis
        && Axis < Math.Max(1, axes)
        && SquaredLength is >= 0 and < 1e9;
}

/// <summary>
/// One way to turn a leader into a new point. It may leave the unit cube, or change nothing; the search sees to both.
/// </summary>
internal abstract class Move(MoveContext context)
{
    /// <summary>Whether it has any use on this problem.</summary>
    public virtual bool Applies => true;

    protected MoveContext Context => context;

    protected RandomStream Random { get; } = context.Run.Random;

    protected SearchSpace Space { get; } = context.Run.Space;

    protected ArchiveView Archive { get; } = context.Run.Archive;

    /// <summary><paramref name="x"/> comes in as a copy of the leader.</summary>
    public abstract void Apply(Span<double> x, ref MoveNote note);

    /// <summary>Learns what came of a point that it made.</summary>
    public virtual void Review(in MoveNote note, int noteIndex, in Observation result, in Score leader) { }

    public virtual void Persist(StateCodec state) { }

    /// <summary>What it has noted about some points that still wait for results.</summary>
    public virtual void PersistNotes(StateCodec state, int first, int count) { }

    /// <summary>An active axis. Parents are left to the switch, unless nothing else is active.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected int AnyAxis(ReadOnlySpan<double> x) =>
        Space.Branches == null ? Random.Below(x.Length) : Space.Branches.AnyAxis(x, Random, wantsParent: false);

    /// <summary>Another point as <see cref="Branches.Lend"/> gives it. There is room for two, 0 and 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected ReadOnlySpan<double> Borrow(ReadOnlySpan<double> other, ReadOnlySpan<double> x, int room = 0) =>
        Space.Branches == null
            ? other
            : Space.Branches.Lend(other, x, context.Borrowed.AsSpan(room * x.Length, x.Length));

    /// <summary>
    /// Mends a step from one point towards another. Labels have no order, so each is the other's with the size of the
    /// pull as its chance.
    /// </summary>
    protected void PickLabels(Span<double> x, ReadOnlySpan<double> from, ReadOnlySpan<double> towards, double pull)
    {
        foreach (int axis in Space.UnorderedAxes)
        {
            x[axis] = Random.Chance(Math.Abs(pull)) ? towards[axis] : from[axis];
        }
    }
}
