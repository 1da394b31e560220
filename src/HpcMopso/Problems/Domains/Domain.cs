using HpcMopso.Simd;

namespace HpcMopso.Problems.Domains;

/// <summary>
/// What one kind of variable means on its axes of the unit cube. Every method takes whole points, and touches only this
/// variable's part of them.
/// </summary>
internal abstract class Domain(int column, int firstAxis)
{
    /// <summary>Where its value begins in the user's point.</summary>
    public int Column => column;

    public int FirstAxis => firstAxis;

    public virtual int Axes => 1;

    public IEnumerable<int> AllAxes => Enumerable.Range(firstAxis, Axes);

    /// <summary>How many values it takes; infinite if it is continuous.</summary>
    public abstract double Size { get; }

    /// <summary>Whether a value between two others on an axis is like both. If not, moves copy values whole.</summary>
    public virtual bool IsOrdered => true;

    /// <summary>Whether it has an order and more than two values, so that the length of a step matters.</summary>
    public bool IsGraded => IsOrdered && Size > 2;

    /// <summary>Whether a model that takes each axis on its own can learn from it.</summary>
    public virtual bool CanBeModelled => true;

    /// <summary>The column that one of its axes decides.</summary>
    public virtual int ColumnOf(int axis) => column;

    /// <summary>How many places one of its axes has.</summary>
    public virtual double SizeOf(int axis) => Size;

    /// <summary>What is wrong with its columns together, if each is right on its own.</summary>
    public virtual string? FaultOf(ReadOnlySpan<double> x) => null;

    public abstract void Decode(ReadOnlySpan<double> unit, Span<double> x);

    /// <summary>The inverse of <see cref="Decode"/>, up to rounding, for a value that the variable takes.</summary>
    public abstract void Encode(ReadOnlySpan<double> x, Span<double> unit);

    /// <summary>Where a value would lie that it need not take: between its own, or outside the cube.</summary>
    public virtual void Place(ReadOnlySpan<double> x, Span<double> unit) => Encode(x, unit);

    /// <summary>Moves one of its axes by about <paramref name="step"/> of the range, to another value.</summary>
    public abstract void Change(Span<double> unit, int axis, double step, RandomStream random);

    public virtual double SquaredDistance(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double difference = a[FirstAxis] - b[FirstAxis];
        return difference * difference;
    }
}

/// <summary>A variable that can take any value on its axis.</summary>
internal abstract class ContinuousDomain(int column, int axis) : Domain(column, axis)
{
    public override double Size => double.PositiveInfinity;

    /// <summary>From a bound the step leads inwards. From elsewhere it may leave the cube.</summary>
    public override void Change(Span<double> unit, int axis, double step, RandomStream random) =>
        unit[axis] = unit[axis] switch
        {
            0 => Math.Abs(step),
            1 => 1 - Math.Abs(step),
            double inside => inside + step,
        };
}

/// <summary>A variable whose values can be numbered, from 0.</summary>
internal abstract class DiscreteDomain(int column, int axis) : Domain(column, axis)
{
    /// <summary>Up to this size, the numbers are exact.</summary>
    public const double MostIndexed = 1L << 52;

    /// <summary>The number of the value at a point.</summary>
    public abstract double IndexOf(ReadOnlySpan<double> unit);

    /// <summary>Puts a point on the one place that stands for a value.</summary>
    public abstract void MoveTo(double index, Span<double> unit);

    /// <summary>Moves a point to the place that stands for its value, so that equal values are equal points.</summary>
    public virtual void Snap(Span<double> unit) => MoveTo(IndexOf(unit), unit);
}
