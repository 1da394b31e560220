namespace HpcMopso.Studies.Formulas;

/// <summary>
/// A computation on values in numbered slots. Arrays have a step for each entry, and each step comes after those that
/// it uses, so no length is too deep.
/// </summary>
/// <param name="steps">All its steps.</param>
/// <param name="result">Those that are its value.</param>
internal sealed class Formula(Step[] steps, Operand result)
{
    /// <summary>Empty unless it gives an array.</summary>
    public int[] Shape => result.Shape;

    /// <summary>If it gives labels, those that its values are the indices of.</summary>
    public IReadOnlyList<string>? Labels => result.Labels?.Texts;

    /// <summary>Whether it gives only 1 and 0, for true and false.</summary>
    public bool IsTruth => result.IsTruth;

    /// <inheritdoc cref="Operand.IsByCase"/>
    public bool IsByCase => result.IsByCase;

    /// <summary>Whether each entry is a curve.</summary>
    public bool IsCurve => steps[result.Steps[0]].IsCurve;

    public int[] Slots { get; } =
    [.. steps.Select(step => (step as Load)?.Slot ?? (step as Activity)?.Slot).OfType<int>().Distinct()];

    /// <summary>The value of a name, as it is.</summary>
    public static Formula Of(Symbol name)
    {
        var tape = new Tape();
        return tape.Finish(tape.Load(name));
    }

    /// <summary>The slot, if an entry is nothing but its value.</summary>
    public int? SoleSlotOf(int entry) => (steps[result.Steps[entry]] as Load)?.Slot;

    /// <summary>A value for each entry.</summary>
    public Reading[] Evaluate(ReadOnlySpan<Reading> slots)
    {
        var taken = new Reading[steps.Length];
        for (int place = 0; place < steps.Length; place++)
        {
            taken[place] = steps[place].Take(taken, slots);
        }

        return Array.ConvertAll(result.Steps, place => taken[place]);
    }

    /// <summary>For each entry, null if it is not linear. <paramref name="slot"/> gives the form of a slot.</summary>
    public LinearForm?[] AsLinear(Func<int, LinearForm?> slot)
    {
        var forms = new LinearForm?[steps.Length];
        foreach ((int place, Step step) in steps.Index())
        {
            forms[place] = step switch
            {
                { IsCurve: true } => null,
                Constant constant => LinearForm.Of(constant.Value.Number),
                Load load => slot(load.Slot),
                Arithmetic own => LinearForm.Combine(own.Operation, forms[own.A], forms[own.B]),
                _ => null,
            };
        }

        return Array.ConvertAll(result.Steps, place => forms[place]);
    }
}
