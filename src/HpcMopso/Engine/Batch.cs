namespace HpcMopso;

/// <summary>Evaluates a batch of points. With several workers it is called from that many threads at once.</summary>
public delegate void BatchFunction(Batch batch);

/// <summary>
/// Points to evaluate, and room for their results. A result left unwritten is NaN, which is a failure.
/// </summary>
public readonly ref struct Batch
{
    private readonly Span<string?> _causes;
    private readonly Optimizer _optimizer;

    internal Batch(
        Optimizer optimizer,
        int worker,
        ReadOnlySpan<long> ids,
        ReadOnlySpan<double> x,
        Span<double> f,
        Span<double> g,
        Span<string?> causes
    )
    {
        Worker = worker;
        Ids = ids;
        X = x;
        F = f;
        G = g;
        _causes = causes;
        _optimizer = optimizer;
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

    /// <summary>Records extra outputs with one row's result.</summary>
    public void Record(int row, params IEnumerable<Extra> extras) => _optimizer.Record(Ids[row], extras);

    /// <summary>Marks one row as failed, with the reason.</summary>
    public void Fail(int row, string cause)
    {
        _causes[row] = cause;
        F.Slice(row * (F.Length / Count), F.Length / Count).Fill(double.NaN);
    }
}
