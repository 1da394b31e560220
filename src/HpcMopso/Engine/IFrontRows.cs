namespace HpcMopso.Engine;

/// <summary>The rows of a result.</summary>
internal interface IFrontRows
{
    /// <summary>If not, there is at most the least-violating point.</summary>
    bool Feasible { get; }

    /// <summary>In ascending order.</summary>
    long[] Ids { get; }

    /// <summary>Fills three row-major tables.</summary>
    void CopyTo(Span<double> x, Span<double> f, Span<double> g);
}
