using HpcMopso.Problems.Catalogues;
using HpcMopso.Simd;

namespace HpcMopso.Problems.Domains;

/// <summary>A row of a table. Its axes are the table's columns, and snapping finds a row near the place.</summary>
internal sealed class CatalogueDomain(RowTree rows, int column, int axis) : DiscreteDomain(column, axis)
{
    private readonly double[] _target = new double[rows.Axes];

    public override int Axes => rows.Axes;

    public override double Size => rows.Count;

    public override void Decode(ReadOnlySpan<double> unit, Span<double> x) => x[Column] = IndexOf(unit);

    public override void Encode(ReadOnlySpan<double> x, Span<double> unit) => MoveTo(x[Column], unit);

    public override double IndexOf(ReadOnlySpan<double> unit) => rows.Near(Own(unit));

    public override void MoveTo(double index, Span<double> unit) => rows[(int)index].CopyTo(unit[FirstAxis..]);

    /// <summary>The aim is blurred by the distance between neighbours, so that a short step has several ends.</summary>
    public override void Change(Span<double> unit, int axis, double step, RandomStream random)
    {
        int row = rows.Near(Own(unit));
        int neighbour = rows.Near(rows[row], except: row);
        double blur = Math.Sqrt(Values.SquaredDistance(rows[row], rows[neighbour]) / Axes) * random.Exponential();
        for (int k = 0; k < _target.Length; k++)
        {
            _target[k] = rows[row][k] + (blur * random.Bell());
        }

        _target[axis - FirstAxis] += step;
        MoveTo(rows.Near(_target, except: row), unit);
    }

    public override double SquaredDistance(ReadOnlySpan<double> a, ReadOnlySpan<double> b) =>
        Values.SquaredDistance(Own(a), Own(b));

    private ReadOnlySpan<double> Own(ReadOnlySpan<double> unit) => unit.Slice(FirstAxis, Axes);
}
