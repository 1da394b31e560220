using HpcMopso.Problems;

namespace HpcMopso;

/// <summary>It holds where another variable is active, and has one of some values.</summary>
public sealed record Condition
{
    internal Condition(string parent, IEnumerable<string> values)
    {
        Parent = Check.Name(parent, "condition's parent");
        Values = [.. values.Take(Limits.Choices + 1)];
    }

    /// <summary>The name of a choice or an integer.</summary>
    public string Parent { get; }

    /// <summary>Its labels, or its numbers as text.</summary>
    public IReadOnlyList<string> Values { get; }

    /// <summary>Whether it has the same parent and lists the same values.</summary>
    public bool Equals(Condition? other) =>
        ReferenceEquals(this, other) || (other?.Parent == Parent && other.Values.SequenceEqual(Values));

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Parent, Values.Count);

    /// <summary>Such as: 'section' is tube or pipe.</summary>
    public override string ToString() => $"'{Parent}' is {string.Join(" or ", Values)}";
}
