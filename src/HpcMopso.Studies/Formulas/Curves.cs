using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Formulas;

/// <summary>
/// Curves: rows of numbers whose length only an evaluation shows. One step holds a whole curve, so an array may have a
/// curve in each entry. Lengths that do not fit are an <see cref="ArgumentException"/> as the formula is evaluated.
/// </summary>
internal static class Curves
{
    public const int MostPoints = 1_000_000;

    /// <summary>A curve is recorded as a text of numbers, under its name and this.</summary>
    public const string Suffix = "[:]";

    public static bool IsRecord(string name) => name.EndsWith(Suffix, StringComparison.Ordinal);

    public static string Spell(double[] points) => string.Join(' ', points.Select(Numbers.Format));

    /// <summary>Null unless the text is nothing but numbers.</summary>
    public static double[]? Parse(string? text)
    {
        string[] words = text?.Split(' ', StringSplitOptions.RemoveEmptyEntries) ?? [];
        double[] points = new double[words.Length];
        bool areNumbers = words.Index().All(word => Numbers.TryParse(word.Item, out points[word.Index]));
        return areNumbers && points.Length > 0 ? points : null;
    }

    public static Reading[] Gather(ReadOnlySpan<Reading> earlier, int[] places)
    {
        var readings = new Reading[places.Length];
        for (int k = 0; k < places.Length; k++)
        {
            readings[k] = earlier[places[k]];
        }

        return readings;
    }

    /// <summary>One that is missing, or else one that is unknown, or null.</summary>
    public static Reading? FirstLacking(Reading[] readings) =>
        readings.Where(own => !own.HasNumber).OrderByDescending(own => own.IsMissing).Cast<Reading?>().FirstOrDefault();

    /// <summary>The last dimension of an array becomes a curve.</summary>
    public static Operand Packed(this Tape tape, Operand array)
    {
        if (tape.HasCurves(array))
        {
            return array;
        }

        IEnumerable<int[]> rows = tape.Numbers(array).Steps.Chunk(array.Shape[^1]);
        return new Operand([.. rows.Select(row => tape.Add(new Packing(row) { IsCurve = true }))], array.Shape[..^1])
        {
            IsByCase = array is { IsByCase: true, Shape.Length: > 1 },
        };
    }

    /// <summary>One number from all the points of an entry. An entry that is no curve stays as it is.</summary>
    public static Operand Folded(this Tape tape, Operand entry, Func<double, double, double> fold) =>
        tape.HasCurves(entry) ? tape.OfEach(entry, points => new Reading(points.Aggregate(fold))) : entry;

    public static Operand LengthOf(this Tape tape, Operand entry) =>
        tape.HasCurves(entry) ? tape.OfEach(entry, points => new Reading(points.Length)) : tape.Number(1);

    /// <summary>A point or a slice of each curve.</summary>
    public static Operand PartOf(this Tape tape, Operand curves, Subscript subscript)
    {
        int? Whole(Operand? given) =>
            given == null ? null
            : tape.ConstantOf(given) is { } index && double.IsInteger(index) ? int.CreateSaturating(index)
            : throw new ArgumentException("the index of a curve must be a whole constant; interp reads it elsewhere");
        (int? first, int? end) = (Whole(subscript.First), Whole(subscript.End));
        return subscript.IsSlice
            ? tape.OfEach(curves, points => Slice(points, first ?? 0, end ?? int.MaxValue), isCurve: true)
            : tape.OfEach(curves, points => Point(points, first!.Value));
    }

    public static Operand Interpolated(this Tape tape, Operand wanted, Operand places, Operand values)
    {
        Operand AsCurve(Operand known) =>
            known.IsArray || tape.HasCurves(known)
                ? tape.Packed(known)
                : throw new ArgumentException(
                    "write interp(where, places, values), with curves or arrays for the last two"
                );
        Operand[] operands = tape.Fitted([tape.Numbers(wanted), AsCurve(places), AsCurve(values)]);
        return tape.Spread(
            steps => new Interpolation(steps[0], steps[1], steps[2]) { IsCurve = tape.IsCurve(steps[0]) },
            operands
        );
    }

    private static Operand OfEach(this Tape tape, Operand curves, Func<double[], Reading> part, bool isCurve = false) =>
        tape.Spread(steps => new OfCurve(steps[0], part) { IsCurve = isCurve }, [curves]);

    private static Reading Point(double[] points, int index) =>
        index >= -points.Length && index < points.Length
            ? new Reading(points[index < 0 ? index + points.Length : index])
            : throw new ArgumentException($"a curve of {points.Length} points has no point {index}");

    private static Reading Slice(double[] points, int first, int end)
    {
        int Place(int index) => Math.Clamp(index < 0 ? index + points.Length : index, 0, points.Length);
        return Place(first) < Place(end)
            ? Reading.Of(points[Place(first)..Place(end)])
            : throw new ArgumentException($"a slice of a curve of {points.Length} points is empty");
    }
}
