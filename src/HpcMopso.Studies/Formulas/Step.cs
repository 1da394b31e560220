namespace HpcMopso.Studies.Formulas;

/// <summary>One step of a formula. Its operands are the places of earlier steps.</summary>
internal abstract record Step
{
    /// <summary>Whether its value has a length that only an evaluation shows.</summary>
    public bool IsCurve { get; init; }

    public abstract Reading Take(ReadOnlySpan<Reading> earlier, ReadOnlySpan<Reading> slots);
}

internal sealed record Constant(Reading Value) : Step
{
    public override Reading Take(ReadOnlySpan<Reading> earlier, ReadOnlySpan<Reading> slots) => Value;
}

/// <summary>The value in a slot.</summary>
internal sealed record Load(int Slot) : Step
{
    public override Reading Take(ReadOnlySpan<Reading> earlier, ReadOnlySpan<Reading> slots) => slots[Slot];
}

/// <summary>Whether the variable in a slot is active.</summary>
internal sealed record Activity(int Slot) : Step
{
    public override Reading Take(ReadOnlySpan<Reading> earlier, ReadOnlySpan<Reading> slots) =>
        slots[Slot].Standing == Standing.Unknown ? Reading.Unknown : Reading.Of(slots[Slot].Standing == Standing.Known);
}

/// <summary>An operation of one operand gets it twice.</summary>
internal sealed record Arithmetic(Operation Operation, int A, int B) : Step
{
    public override Reading Take(ReadOnlySpan<Reading> earlier, ReadOnlySpan<Reading> slots)
    {
        (Reading a, Reading b) = (earlier[A], earlier[B]);
        if (a.HasNumber && b.HasNumber)
        {
            return new(Operation.Apply(a.Number, b.Number));
        }

        return a.IsMissing ? a
            : b.IsMissing ? b
            : Reading.Unknown;
    }
}

/// <summary>"or" if true decides it, and "and" if false does. Once one side has, the other does not count.</summary>
internal sealed record Junction(bool Deciding, int A, int B) : Step
{
    public override Reading Take(ReadOnlySpan<Reading> earlier, ReadOnlySpan<Reading> slots)
    {
        (Reading a, Reading b) = (earlier[A], earlier[B]);
        if (Decides(a) || Decides(b))
        {
            return Reading.Of(Deciding);
        }

        if (a.Standing == Standing.Unknown || b.Standing == Standing.Unknown)
        {
            return Reading.Unknown;
        }

        return a.IsMissing ? a
            : b.IsMissing || double.IsNaN(b.Number) ? b
            : double.IsNaN(a.Number) ? a
            : Reading.Of(!Deciding);
    }

    private bool Decides(Reading side) => !double.IsNaN(side.Number) && side.Number != 0 == Deciding;
}

/// <summary>The one of some steps that an index names. The others do not count, and a wrong index gives NaN.</summary>
internal sealed record Selection(int Index, int[] Options) : Step
{
    public override Reading Take(ReadOnlySpan<Reading> earlier, ReadOnlySpan<Reading> slots)
    {
        Reading index = earlier[Index];
        if (index.Standing != Standing.Unknown)
        {
            bool isOption = double.IsInteger(index.Number) && index.Number >= 0 && index.Number < Options.Length;
            return isOption ? earlier[Options[(int)index.Number]] : index with { Number = double.NaN };
        }

        foreach (int option in Options)
        {
            if (!earlier[option].IsMissing)
            {
                return Reading.Unknown;
            }
        }

        return earlier[Options[0]];
    }
}

/// <summary>The number that a table has for a label.</summary>
internal sealed record Lookup(int Index, IReadOnlyList<double> Table) : Step
{
    public override Reading Take(ReadOnlySpan<Reading> earlier, ReadOnlySpan<Reading> slots) =>
        double.IsNaN(earlier[Index].Number) ? earlier[Index] : new(Table[(int)earlier[Index].Number]);
}
