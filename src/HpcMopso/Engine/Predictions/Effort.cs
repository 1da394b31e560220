namespace HpcMopso.Engine.Predictions;

/// <summary>What a model may cost. Memory grows with the square of its rows, and time with their cube.</summary>
/// <param name="MostRows">For up to three outputs. More share the same memory.</param>
/// <param name="MostTuned">The rows on which each is tuned, for few outputs and axes.</param>
/// <param name="MostOutputs">Objectives come first.</param>
internal sealed record Effort(int MostRows, int MostTuned, int MostOutputs)
{
    private const double FewOutputs = 3;
    private const double FewAxes = 100;
    private const int LeastTuned = 100;

    public static Effort Full { get; } = new(MostRows: 5000, MostTuned: 500, Predictor.MostOutputs);

    /// <summary>For a page, which is written after every run.</summary>
    public static Effort Quick { get; } = new(MostRows: 1000, MostTuned: 200, MostOutputs: 12);

    /// <summary>
    /// For a page of a run that has kept only its front, which shows little more than what moves along it.
    /// </summary>
    public static Effort Least { get; } = new(MostRows: 160, MostTuned: 60, MostOutputs: 12);

    public int RowsFor(int outputs) => (int)(MostRows * Math.Sqrt(Math.Min(1, FewOutputs / outputs)));

    public int RowsToTune(int axes, int outputs)
    {
        double share = Math.Min(1, FewAxes / axes) * Math.Min(1, 2 * FewOutputs / outputs);
        return Math.Max(Math.Min(LeastTuned, MostTuned), (int)(MostTuned * Math.Sqrt(share)));
    }
}
