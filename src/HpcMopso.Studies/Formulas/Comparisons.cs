namespace HpcMopso.Studies.Formulas;

/// <summary>Equality and membership, of numbers and of labels. A label that a choice never has is a mistake.</summary>
internal static class Comparisons
{
    public static Operand Compare(this Tape tape, Operation relation, Operand a, Operand b)
    {
        if (relation != Operation.Equal && relation != Operation.Unequal)
        {
            return tape.Apply(relation, a, b);
        }

        RequireKnown(tape, a, b);
        RequireKnown(tape, b, a);
        Operand[] sides = tape.Alike([a, b]);
        return tape.Apply(relation, sides[0] with { Labels = null }, sides[1] with { Labels = null });
    }

    /// <summary>Whether a value is among the entries of an array, or a label is in a subset.</summary>
    public static Operand IsIn(this Tape tape, Operand item, Operand among)
    {
        if (among.Members is { } members)
        {
            return IsMember(tape, item, among, members);
        }

        if (!among.IsArray)
        {
            throw new ArgumentException("'in' takes a list such as [\"a\", \"b\"], an array or a subset");
        }

        return tape.Entries(among)
            .Select(entry => tape.Compare(Operation.Equal, item, entry))
            .Aggregate((a, b) => tape.Join(deciding: true, a, b));
    }

    private static Operand IsMember(Tape tape, Operand item, Operand subset, LabelSet members)
    {
        IEnumerable<string> asked = item.Labels?.Texts ?? [];
        if (tape.ConstantOf(item) is { } number)
        {
            string? spelt = members.Texts.FirstOrDefault(text => LabelSet.NumberOf(text) == number);
            return IsMember(tape, tape.Label(spelt ?? Text.Numbers.Format(number)), subset, members);
        }

        if (item.Labels == null || (item.Labels.Owner == null && asked.Except(members.Texts).Any()))
        {
            throw item.Labels == null
                ? new ArgumentException("only a label or a choice can be in a subset")
                : members.Lacks(asked.Except(members.Texts).First());
        }

        var places = members.Texts.Zip(subset.Steps).ToDictionary();
        int never = tape.Number(0)[0];
        int[] options = [.. asked.Select(text => places.GetValueOrDefault(text, never))];
        return tape.Spread(own => new Selection(own[0], options), [item]) with { IsTruth = true };
    }

    private static void RequireKnown(Tape tape, Operand choice, Operand other)
    {
        if (choice.Labels is not { Owner: not null } labels)
        {
            return;
        }

        if (tape.ConstantOf(other) is { } number && labels.Numbers?.Contains(number) == false)
        {
            throw labels.Lacks(Text.Numbers.Format(number));
        }

        if (
            other.Labels is { Owner: null } written
            && written.Texts.Except(labels.Texts).FirstOrDefault() is { } unknown
        )
        {
            throw labels.Lacks(unknown);
        }
    }
}
