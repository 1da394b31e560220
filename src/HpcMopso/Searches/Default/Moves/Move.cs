using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Problems;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Default.Moves;

/// <summary>
/// One way to make a new point. It holds its name, what it learns and that knowledge's state.
/// </summary>
internal abstract class Move(MoveContext context)
{
    public abstract string Name { get; }

    /// <summary>Whether it has any use on this problem.</summary>
    public virtual bool Applies => true;

    /// <summary>The axis that it changed last, if it changes only one.</summary>
    public int Axis { get; protected set; } = MoveNote.NoAxis;

    /// <summary>Whether it must learn of every result, and not only of those that beat their leaders.</summary>
    public virtual bool LearnsFromAll => false;

    protected MoveContext Context => context;

    protected RandomStream Random { get; } = context.Run.Random;

    protected SearchSpace Space { get; } = context.Run.Space;

    protected ArchiveView Archive { get; } = context.Run.Archive;

    /// <summary>
    /// Learns of a result. If that beat its leader, <paramref name="success"/> says how it was made.
    /// </summary>
    public virtual void Learn(in Observation result, MoveNote success) { }

    /// <summary>Learns what came of a point that it made from a leader.</summary>
    public virtual void Review(int noteIndex, in Observation result, in Score leader) { }

    /// <summary>The length of its last step, given how far that is from the leader.</summary>
    public virtual double LengthOf(double distance) => distance;

    public virtual void Persist(StateCodec state) { }

    /// <summary>What it has noted about some points that still wait for results.</summary>
    public virtual void PersistNotes(StateCodec state, int first, int count) { }
}

/// <summary>
/// Turns a leader into a new point. It may leave the unit cube, or change nothing; the search sees to both.
/// </summary>
internal abstract class LeaderMove(MoveContext context) : Move(context)
{
    /// <summary>Whether a point that has just evicted a member is a good leader for it.</summary>
    public virtual bool MayFollowWinner => true;

    /// <summary><paramref name="x"/> comes in as a copy of the leader.</summary>
    public abstract void Apply(Span<double> x);

    /// <summary>
    /// x += factor · (a − b). Labels have no order, so where a's and b's differ, x takes a's with the factor's size as
    /// its chance.
    /// </summary>
    protected void AddDifference(Span<double> x, double factor, ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        if (Space.UnorderedAxes.Length == 0)
        {
            Values.AddDifference(x, factor, a, b);
            return;
        }

        for (int k = 0; k < x.Length; k++)
        {
            if (Space.IsOrdered(k))
            {
                x[k] += factor * (a[k] - b[k]);
            }
            else if (a[k] != b[k])
            {
                x[k] = Random.Chance(Math.Abs(factor)) ? a[k] : x[k];
            }
        }
    }
}
