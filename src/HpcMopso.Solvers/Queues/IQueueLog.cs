namespace HpcMopso.Solvers.Queues;

/// <summary>Hears what happens in a queue that is no design's fault. Any thread may call it.</summary>
internal interface IQueueLog
{
    /// <summary>A job is held up, or must be submitted again.</summary>
    void Delayed(string line);

    /// <summary>The scheduler has stopped working, with these words; or null, and it works again.</summary>
    void QueueOutage(string? cause);
}
