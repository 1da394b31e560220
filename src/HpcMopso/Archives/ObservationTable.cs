using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Archives;

/// <summary>Observations, for those who may only read them.</summary>
internal interface IObservations
{
    int Count { get; }

    Observation this[int row] { get; }
}

/// <summary>A list of observations in native memory.</summary>
internal sealed class ObservationTable(NativeHeap heap, int axes, int objectives, int constraints) : IObservations
{
    private readonly Rows<long> _ids = new(heap);

    // Each row is the point, the objectives, the constraint values and the violation.
    private readonly Rows<double> _values = new(heap, axes + objectives + constraints + 1);

    public int Count => _ids.Count;

    public Observation this[int row]
    {
        get
        {
            ReadOnlySpan<double> values = _values.Row(row);
            var score = new Score(values.Slice(axes, objectives), values[^1]);
            return new Observation(_ids[row], values[..axes], score, values.Slice(axes + objectives, constraints));
        }
        set
        {
            Span<double> values = _values.Row(row);
            value.Unit.CopyTo(values);
            value.Score.Objectives.CopyTo(values[axes..]);
            value.Constraints.CopyTo(values[(axes + objectives)..]);
            values[^1] = value.Score.Violation;
            _ids[row] = value.Id;
        }
    }

    public void Add(in Observation observation)
    {
        _values.Resize(Count + 1);
        _ids.Resize(Count + 1);
        this[Count - 1] = observation;
    }

    public void Clear()
    {
        _ids.Clear();
        _values.Clear();
    }

    public void Persist(StateCodec state)
    {
        _ids.Persist(state);
        _values.Persist(state);
        StateCodec.Require(_values.Count == Count, "a table of evaluations");
        for (int row = 0; row < Count; row++)
        {
            StateCodec.Require(this[row].Score.IsSound && Values.InUnitCube(this[row].Unit), "an evaluation");
        }
    }
}
