namespace HpcMopso.Studies.Formulas;

/// <summary>One step of a formula: an operation; or else the value in a slot; or else a number.</summary>
internal readonly record struct Step(Operation? Operation = null, int? Slot = null, double Number = 0);

/// <summary>Arithmetic on values in numbered slots. Its steps are in postfix order, so no length is too deep.</summary>
internal sealed class Formula(Step[] steps)
{
    public IEnumerable<int> Slots => steps.Select(step => step.Slot).OfType<int>().Distinct();

    /// <summary>The slot, if it is nothing but one name.</summary>
    public int? SoleSlot => steps is [{ Slot: { } slot }] ? slot : null;

    public static Formula OfSlot(int slot) => new([new Step(Slot: slot)]);

    public double Evaluate(double[] values) =>
        Fold(number => number, slot => values[slot], (operation, a, b) => operation.Apply(a, b));

    /// <summary>Null if it is not linear. <paramref name="slot"/> gives the form of what a slot holds.</summary>
    public LinearForm? AsLinear(Func<int, LinearForm?> slot) => Fold(LinearForm.Of, slot, LinearForm.Combine);

    /// <summary>An operation of one operand gets it twice.</summary>
    private T Fold<T>(Func<double, T> number, Func<int, T> slot, Func<Operation, T, T, T> apply)
    {
        var stack = new Stack<T>();
        foreach (Step step in steps)
        {
            if (step.Operation is not { } operation)
            {
                stack.Push(step.Slot is { } index ? slot(index) : number(step.Number));
                continue;
            }

            T last = stack.Pop();
            T first = operation.Arity == 2 ? stack.Pop() : last;
            stack.Push(apply(operation, first, last));
        }

        return stack.Pop();
    }
}
