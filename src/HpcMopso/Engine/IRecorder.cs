namespace HpcMopso.Engine;

/// <summary>Makes a run durable. One thread at a time calls it, but the search may be thinking on another.</summary>
internal interface IRecorder
{
    /// <summary>
    /// The search has begun on a generation, and does not see the results that come until it is done.
    /// </summary>
    void Planning();

    /// <summary>The precheck has judged that generation. It does not throw.</summary>
    void Checked(double[] violations);

    /// <summary>Points are being handed out for the first time. It does not throw.</summary>
    void HandedOut(ReadOnlySpan<long> ids, ReadOnlySpan<double> x);

    /// <summary>Called with checked results before the run takes them. If it throws, the run does not.</summary>
    void Append(IReadOnlyList<Evaluation> results);

    /// <summary>The same for records with negative ids.</summary>
    void Put(IReadOnlyList<Evaluation> records);

    /// <summary>The same for ids that are about to be forgotten.</summary>
    void Forget(long[] ids);

    /// <summary>The same for <see cref="RunState.StopWaiting"/>.</summary>
    void StopWaiting(long end);

    /// <summary>The run has taken all that was appended, and the search is at rest.</summary>
    void AtRest();

    void LimitsChanged();

    /// <summary>Ends the recording. The state of a run that is not sound must not be saved.</summary>
    void Close(bool runIsSound);
}
