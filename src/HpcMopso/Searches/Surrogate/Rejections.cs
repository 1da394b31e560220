using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Surrogate;

/// <summary>The latest points that the precheck rejected, and by how much.</summary>
internal sealed class Rejections(SearchContext run)
{
    public const int Most = 64;
    private readonly Ring<double> _units = new(run.Heap, Most, run.Space.Axes);
    private readonly Ring<double> _violations = new(run.Heap, Most);

    public int Count => _units.Count;

    public ReadOnlySpan<double> Unit(int row) => _units.Row(row);

    public double Violation(int row) => _violations[row];

    public void Add(in Observation rejection)
    {
        rejection.Unit.CopyTo(_units.Push());
        _violations.Push()[0] = rejection.Score.PrecheckViolation;
    }

    public void Persist(StateCodec state)
    {
        _units.Persist(state);
        _violations.Persist(state);
        bool areSound = _violations.Count == Count && Values.Within(_violations.All, 0, double.PositiveInfinity);
        StateCodec.Require(areSound && Values.InUnitCube(_units.All), "a rejected point");
    }
}
