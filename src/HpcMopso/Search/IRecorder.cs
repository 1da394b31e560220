namespace HpcMopso;

/// <summary>Results on their way in. The causes may be left empty.</summary>
internal readonly ref struct Reports(ReadOnlySpan<long> ids, ReadOnlySpan<double> f, ReadOnlySpan<double> g, ReadOnlySpan<string?> causes, double seconds)
{
    public ReadOnlySpan<long> Ids { get; } = ids;

    public ReadOnlySpan<double> F { get; } = f;

    public ReadOnlySpan<double> G { get; } = g;

    public ReadOnlySpan<string?> Causes { get; } = causes;

    /// <summary>How long each evaluation took, or NaN.</summary>
    public double Seconds { get; } = seconds;

    public string? Cause(int index) => Causes.IsEmpty ? null : Causes[index];
}

/// <summary>Makes a run durable.</summary>
internal interface IRecorder
{
    /// <summary>Called with checked results before the engine takes them. If it throws, the engine does not.</summary>
    void Append(in Reports reports);

    /// <summary>Called once the engine has taken them.</summary>
    void Appended();

    void LimitsChanged();

    /// <summary>Ends the recording. The state of an engine that is not sound must not be saved.</summary>
    void Close(bool engineIsSound);
}
