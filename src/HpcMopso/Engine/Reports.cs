namespace HpcMopso.Engine;

/// <summary>Results on their way in, row-major.</summary>
internal readonly ref struct Reports(ReadOnlySpan<long> ids, ReadOnlySpan<double> f, ReadOnlySpan<double> g)
{
    public ReadOnlySpan<long> Ids { get; } = ids;

    public ReadOnlySpan<double> F { get; } = f;

    public ReadOnlySpan<double> G { get; init; } = g;

    /// <summary>Why each failed, or null. It may be empty.</summary>
    public ReadOnlySpan<string?> Causes { get; init; }

    /// <summary>How long each took. It may be empty, or have one time for all.</summary>
    public ReadOnlySpan<double> Seconds { get; init; }

    /// <summary>The points that were really evaluated. It is empty if they are those that were handed out.</summary>
    public ReadOnlySpan<double> X { get; init; }

    /// <summary>Why each point of <see cref="X"/> is no design of the problem, or null. It may be empty.</summary>
    public ReadOnlySpan<string?> Exclusions { get; init; }

    public bool HasCauses => Causes.ContainsAnyExcept((string?)null);

    public string? ExclusionOf(int index) => Exclusions.IsEmpty ? null : Exclusions[index];

    public string? Cause(int index) => Causes.IsEmpty ? null : Causes[index];

    public double SecondsOf(int index) => Seconds.IsEmpty ? double.NaN : Seconds[Math.Min(index, Seconds.Length - 1)];

    /// <summary>One result's part of <see cref="F"/>, <see cref="G"/> or <see cref="X"/>.</summary>
    public double[] Row(ReadOnlySpan<double> table, int index)
    {
        int width = table.Length / Ids.Length;
        return table.Slice(index * width, width).ToArray();
    }
}
