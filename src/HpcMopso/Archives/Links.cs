using HpcMopso.Memory;

namespace HpcMopso.Archives;

/// <summary>
/// A way to link the members of a <see cref="LinkedArchive"/>, which says what each method does. A member that turns a
/// point away is posted among the <see cref="Guards"/>.
/// </summary>
internal abstract class Links
{
    public int Count { get; protected set; }

    /// <summary>A list for the evicted is empty, and has room for all members.</summary>
    public abstract bool Add(ReadOnlySpan<double> point, int tag, Rows<int>? evicted, bool mayBeCovered);

    /// <summary>Removes the members that the point weakly dominates. It claims no memory.</summary>
    public abstract void Remove(ReadOnlySpan<double> point);

    public abstract bool Covers(ReadOnlySpan<double> point);

    public abstract void CopyTo(Span<int> tags, Span<double> values);
}
