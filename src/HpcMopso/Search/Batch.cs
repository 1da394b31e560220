namespace HpcMopso;

/// <summary>Evaluates a batch of points. With several workers it is called from that many threads at once.</summary>
public delegate void BatchFunction(Batch batch);

/// <summary>Points to evaluate, and room for their results. A result left unwritten is NaN, which is a failure.</summary>
public readonly ref struct Batch
{
    private readonly Span<string?> _causes;

    internal Batch(int worker, ReadOnlySpan<long> ids, ReadOnlySpan<double> x, Span<double> f, Span<double> g, Span<string?> causes)
    {
        Worker = worker;
        Ids = ids;
        X = x;
        F = f;
        G = g;
        _causes = causes;
    }

    /// <summary>Which worker is calling, from 0. Each keeps its thread for the whole run.</summary>
    public int Worker { get; }

    /// <summary>The number of points.</summary>
    public int Count => Ids.Length;

    /// <summary>The points' ids.</summary>
    public ReadOnlySpan<long> Ids { get; }

    /// <summary>The points, row-major.</summary>
    public ReadOnlySpan<double> X { get; }

    /// <summary>Their objectives, row-major.</summary>
    public Span<double> F { get; }

    /// <summary>Their constraint values, row-major.</summary>
    public Span<double> G { get; }

    /// <summary>Marks one row as failed, with the reason.</summary>
    public void Fail(int row, string cause)
    {
        _causes[row] = cause;
        F.Slice(row * (F.Length / Count), F.Length / Count).Fill(double.NaN);
    }
}

/// <summary>How <see cref="Optimizer.Run"/> evaluates, and what else may stop it. In synchronous mode none of it changes a point.</summary>
public sealed record RunOptions
{
    /// <summary>Threads that evaluate, the calling one included.</summary>
    public int Workers { get; init; } = 1;

    /// <summary>The most points in one call. The default is a whole generation for one worker with no journal, and 1 otherwise.</summary>
    public int? BatchSize { get; init; }

    /// <summary>No evaluation starts after this long; those in flight finish.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>Called after each batch, by one thread at a time. Return false to stop.</summary>
    public Func<Progress, bool>? Callback { get; init; }

    /// <summary>Stops the run. A function that throws <see cref="OperationCanceledException"/> then leaves its points for later.</summary>
    public CancellationToken Cancellation { get; init; }
}
