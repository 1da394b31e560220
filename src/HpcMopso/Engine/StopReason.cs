namespace HpcMopso;

/// <summary>Why a run ended.</summary>
public enum StopReason
{
    /// <summary>It has not.</summary>
    Running = 0,

    /// <summary>The budget is spent.</summary>
    Evaluations = 1,

    /// <summary>The time limit passed.</summary>
    Time = 2,

    /// <summary>The front stopped advancing.</summary>
    Stalled = 3,

    /// <summary>A callback asked for it.</summary>
    Callback = 4,

    /// <summary>Every point of the space has been evaluated.</summary>
    Exhausted = 5,

    /// <summary>Every evaluation failed.</summary>
    AllFailed = 6,

    /// <summary>It was cancelled.</summary>
    Interrupted = 7,

    /// <summary>The function, a callback or the journal raised an error.</summary>
    Error = 8,

    /// <summary>The precheck has rejected every point for a long time.</summary>
    AllRejected = 9,

    /// <summary>A long search found no new point, though there may be some.</summary>
    GaveUp = 10,
}
