namespace HpcMopso.Engine.Earlier;

/// <summary>Rows that were left out, by reason, each with its first example.</summary>
internal sealed class Tally
{
    private readonly OrderedDictionary<string, (long Count, string? Example)> _reasons = [];

    public bool IsEmpty => _reasons.Count == 0;

    public void Add(string reason, long count, string? example = null)
    {
        if (count > 0)
        {
            (long before, string? first) = _reasons.GetValueOrDefault(reason);
            _reasons[reason] = (before + count, first ?? example);
        }
    }

    /// <summary>A sentence with a blank before it, or nothing.</summary>
    public override string ToString()
    {
        IEnumerable<string> parts =
            from reason in _reasons
            let example = reason.Value.Example == null ? "" : $" (first {reason.Value.Example})"
            select $"{reason.Value.Count} {reason.Key}{example}";
        return _reasons.Count == 0 ? "" : $" Left out {string.Join(", ", parts)}.";
    }
}
