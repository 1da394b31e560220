using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Noise;

namespace HpcMopso.Engine.Ledger;

/// <summary>The part of a noisy run's ledger that pools its results by design.</summary>
internal sealed class NoisyRecords(RollingFront front, PointDecoder decoder, ExtraOutputs extras)
{
    private readonly double[] _x = new double[decoder.Width];

    public Measurements Table { get; } = front.Table;

    public RollingFront Front => front;

    /// <summary>Those that its designs go by.</summary>
    public IEnumerable<long> Ids => Enumerable.Range(0, Table.Count).Select(Table.Id);

    public ulong KeyOf(in Observation result)
    {
        decoder.Decode(result.Id, result.Unit, _x);
        return DesignKey.HashOfAny(_x);
    }

    /// <summary>Whether an evaluation is of a design that another id had first.</summary>
    public bool IsRepeat(long id, ReadOnlySpan<double> x) =>
        Table.Find(DesignKey.HashOfAny(x)) is >= 0 and int design && Table.Id(design) != id;

    /// <summary>Pools a result of a planned point, and returns its design.</summary>
    public int Measure(in Observation result)
    {
        decoder.Decode(result.Id, result.Unit, _x);
        return Pool(result, _x, extras[result.Id], mayBeVerbatim: !decoder.IsPlain(result.Id));
    }

    /// <summary>The same for any record.</summary>
    public int Measure(in Observation result, Evaluation record) =>
        Pool(result, record.X, record.Extras, mayBeVerbatim: true);

    /// <summary>Its designs by what is known of them now, each made worse by enough to undo its luck.</summary>
    public Arrivals Arrivals()
    {
        const double Errors = 2;
        var arrivals = new Arrivals(Table.Objectives);
        for (int design = 0; design < Table.Count; design++)
        {
            if (Table[design].Score.Feasible)
            {
                arrivals.Add(Table.Id(design), Table.Leaning(design, Errors).Score.Objectives);
            }
        }

        return arrivals;
    }

    public void Persist(StateCodec state)
    {
        front.Persist(state);
        decoder.PersistPins(state);
    }

    private int Pool(in Observation result, double[] x, IReadOnlyList<Extra> own, bool mayBeVerbatim)
    {
        int design = Table.Add(DesignKey.HashOfAny(x), result);
        if (mayBeVerbatim && Table.Tries(design) == 1)
        {
            decoder.Pin(result.Unit, x);
        }

        if (own.Count > 0 && !result.Score.Failed)
        {
            extras.Pool(Table.Id(design), own, Table.Successes(design));
        }

        return design;
    }
}
