using System.Collections.Immutable;

namespace HpcMopso.Studies.Formulas;

/// <summary>A constant plus multiples of some slots.</summary>
internal sealed record LinearForm(double Constant, ImmutableDictionary<int, double> Terms)
{
    public static LinearForm Of(double number) => new(number, ImmutableDictionary<int, double>.Empty);

    public static LinearForm OfSlot(int slot) => new(0, ImmutableDictionary<int, double>.Empty.Add(slot, 1));

    /// <summary>Null stands for whatever is not linear.</summary>
    public static LinearForm? Combine(Operation operation, LinearForm? a, LinearForm? b)
    {
        if (a == null || b == null)
        {
            return null;
        }

        if (a.Terms.IsEmpty && b.Terms.IsEmpty)
        {
            return Of(operation.Apply(a.Constant, b.Constant));
        }

        return operation switch
        {
            _ when operation == Operation.Add => a.Plus(b),
            _ when operation == Operation.Subtract => a.Plus(b.Map(value => -value)),
            _ when operation == Operation.Negate => a.Map(value => -value),
            _ when operation == Operation.Multiply && a.Terms.IsEmpty => b.Map(value => a.Constant * value),
            _ when operation == Operation.Multiply && b.Terms.IsEmpty => a.Map(value => value * b.Constant),
            _ when operation == Operation.Divide && b.Terms.IsEmpty => a.Map(value => value / b.Constant),
            _ => null,
        };
    }

    private LinearForm Map(Func<double, double> map) =>
        new(map(Constant), Terms.ToImmutableDictionary(term => term.Key, term => map(term.Value)));

    private LinearForm Plus(LinearForm other)
    {
        ImmutableDictionary<int, double> sum = Terms;
        foreach ((int slot, double factor) in other.Terms)
        {
            sum = sum.SetItem(slot, sum.GetValueOrDefault(slot) + factor);
        }

        return new LinearForm(Constant + other.Constant, sum);
    }
}
