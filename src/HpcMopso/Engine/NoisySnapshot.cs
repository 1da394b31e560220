using HpcMopso.Engine.Ledger;
using HpcMopso.Memory;
using HpcMopso.Noise;

namespace HpcMopso.Engine;

/// <summary>
/// What <see cref="FrontSnapshot"/> is to other runs. It follows from the results alone, with those that wait for
/// their generation, and owes nothing to the archive or the search.
/// </summary>
internal sealed class NoisySnapshot : IFrontRows
{
    private readonly RunLedger _ledger;
    private readonly Measurements _table;
    private readonly EstimatedFront _front;

    /// <param name="heap">It holds the copy.</param>
    /// <param name="run">A noisy run.</param>
    public NoisySnapshot(NativeHeap heap, RunState run)
    {
        _ledger = run.Ledger;
        var survey = new Survey(heap, WithWaitingResults(heap, run), run.Space);
        _table = survey.Table;
        _front = new EstimatedFront(survey, run.Problem);
        Ids = Array.ConvertAll(_front.Designs, _table.Id);
    }

    public bool Feasible => _front.IsFeasible;

    public long[] Ids { get; }

    public Uncertainty Uncertainty =>
        new(
            Cells(0, _table.Objectives, estimate => estimate.Error),
            Cells(_table.Objectives, _table.Outputs, estimate => estimate.Error),
            Array.ConvertAll(_front.Designs, _table.Successes),
            Array.ConvertAll(_front.Designs, _front.ChanceOfFeasible)
        );

    public void CopyTo(Span<double> x, Span<double> f, Span<double> g)
    {
        int k = _ledger.Decoder.Width;
        foreach ((int row, int design) in _front.Designs.Index())
        {
            _ledger.Decoder.Decode(Ids[row], _table.Unit(design), x.Slice(row * k, k));
        }

        _ledger.Scorer.Senses.FlipAll(Cells(0, _table.Objectives, estimate => estimate.Value), f);
        Cells(_table.Objectives, _table.Outputs, estimate => estimate.Value).CopyTo(g);
    }

    private static Measurements WithWaitingResults(NativeHeap heap, RunState run)
    {
        NoisyRecords noisy = run.Ledger.Noisy!;
        (Generation Generation, int Row)[] waiting = [.. run.Pending.Where(state => state == PointState.Told)];
        Measurements table = waiting is []
            ? noisy.Table
            : noisy.Table.Copy(heap, Enumerable.Range(0, noisy.Table.Count));
        foreach ((Generation generation, int row) in waiting)
        {
            table.Add(noisy.KeyOf(generation[row]), generation[row]);
        }

        return table;
    }

    /// <summary>Of some outputs, row-major.</summary>
    private double[] Cells(int first, int end, Func<Estimate, double> cell) =>
        [
            .. from design in _front.Designs
            from output in Enumerable.Range(first, end - first)
            select cell(_front[design, output]),
        ];
}
