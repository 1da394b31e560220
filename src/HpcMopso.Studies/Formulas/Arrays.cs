namespace HpcMopso.Studies.Formulas;

/// <summary>What stands for one dimension between square brackets: an index, or the ends of a slice.</summary>
internal sealed record Subscript(Operand? First, Operand? End, bool IsSlice);

/// <summary>Making arrays, and taking parts of them. Indices count from 0, and negative ones from the end.</summary>
internal static class Arrays
{
    /// <summary>Each on its own. One that is a written label keeps only that label.</summary>
    public static IEnumerable<Operand> Entries(this Tape tape, Operand array) =>
        array.Steps.Select(step =>
            array.Labels is { Owner: null } written && tape.ConstantOf(Operand.Of(step)) is { } index
                ? tape.Label(written.Texts[(int)index])
                : Operand.Of(step) with
                {
                    Labels = array.Labels,
                }
        );

    public static Operand List(this Tape tape, IReadOnlyList<Operand> items)
    {
        bool IsUnlikeFirst(Operand item) =>
            !item.Shape.SequenceEqual(items[0].Shape) || tape.HasCurves(item) != tape.HasCurves(items[0]);
        if (items.Any(IsUnlikeFirst))
        {
            throw new ArgumentException("the items of a list must be single values, curves, or arrays of one shape");
        }

        Operand[] alike = tape.Alike(items);
        return new Operand([.. alike.SelectMany(item => item.Steps)], [items.Count, .. items[0].Shape])
        {
            Labels = alike[0].Labels,
        };
    }

    public static Operand Index(this Tape tape, Operand array, IReadOnlyList<Subscript> subscripts)
    {
        if (array.Members != null)
        {
            return subscripts is [{ IsSlice: false, First: { } label }]
                ? tape.IsIn(label, array)
                : throw new ArgumentException("a subset takes one label in its brackets");
        }

        if (subscripts.Count == array.Shape.Length + 1 && tape.HasCurves(array))
        {
            return tape.Index(tape.PartOf(array, subscripts[^1]), [.. subscripts.SkipLast(1)]);
        }

        if (subscripts.Count > array.Shape.Length)
        {
            throw new ArgumentException(
                array.IsArray ? $"the array has only {array.Shape.Length} dimensions" : "only an array takes an index"
            );
        }

        for (int dimension = subscripts.Count - 1; dimension >= 0; dimension--)
        {
            array = Along(tape, array, dimension, subscripts[dimension]);
        }

        bool keepsCases = subscripts is [] or [{ IsSlice: true, First: null, End: null }, ..];
        return array with { IsByCase = array.IsByCase && keepsCases };
    }

    private static Operand Along(Tape tape, Operand array, int dimension, Subscript subscript)
    {
        int length = array.Shape[dimension];
        int inner = array.Shape[(dimension + 1)..].Aggregate(1, (count, own) => count * own);
        IEnumerable<int[]> blocks = array.Steps.Chunk(length * inner);
        int[] ShapeWith(params int[] own) => [.. array.Shape[..dimension], .. own, .. array.Shape[(dimension + 1)..]];
        if (subscript.IsSlice)
        {
            (int first, int end) = (
                End(tape, subscript.First, length) ?? 0,
                End(tape, subscript.End, length) ?? length
            );
            return first < end
                ? array with
                {
                    Steps = [.. blocks.SelectMany(block => block[(first * inner)..(end * inner)])],
                    Shape = ShapeWith(end - first),
                }
                : throw new ArgumentException("the slice is empty");
        }

        Operand index = tape.Numbers(subscript.First!);
        if (index.IsArray || tape.HasCurves(index))
        {
            throw new ArgumentException("an index must be one number");
        }

        if (tape.ConstantOf(index) is { } place)
        {
            index =
                double.IsInteger(place) && place >= -length && place < length
                    ? tape.Number(place < 0 ? place + length : place)
                    : throw new ArgumentException(
                        $"there is no entry {Text.Numbers.Format(place)}; they count from 0 to {length - 1}"
                    );
        }

        int Select(int[] block, int offset) =>
            tape.ConstantOf(index) is { } known
                ? block[((int)known * inner) + offset]
                : tape.Add(
                    new Selection(index[0], [.. Enumerable.Range(0, length).Select(k => block[(k * inner) + offset])])
                    {
                        IsCurve = tape.IsCurve(block[offset]),
                    }
                );
        return array with
        {
            Steps = [.. blocks.SelectMany(block => Enumerable.Range(0, inner).Select(offset => Select(block, offset)))],
            Shape = ShapeWith(),
        };
    }

    private static int? End(Tape tape, Operand? given, int length)
    {
        if (given == null)
        {
            return null;
        }

        return tape.ConstantOf(given) is { } end && double.IsInteger(end)
            ? (int)Math.Clamp(end < 0 ? end + length : end, 0, length)
            : throw new ArgumentException(
                "the ends of a slice must be whole constants; "
                    + $"for the first n entries write if(range({length}) < n, …, 0)"
            );
    }
}
