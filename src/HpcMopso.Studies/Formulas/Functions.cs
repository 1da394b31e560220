using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Formulas;

/// <summary>Calls a formula's functions. Those of single values work on each entry of an array.</summary>
internal static class Functions
{
    /// <summary>
    /// These take all the entries of all their arguments, and all the points of those that are curves.
    /// </summary>
    private static readonly Dictionary<string, Func<Tape, Operand[], Operand>> s_reductions = new()
    {
        ["sum"] = (tape, all) => Total(tape, Operation.Add, all),
        ["prod"] = (tape, all) => Total(tape, Operation.Multiply, all),
        ["mean"] = Mean,
        ["rms"] = (tape, all) => tape.Apply(Operation.Functions["sqrt"], Mean(tape, Squares(tape, all))),
        ["count"] = (tape, all) => Total(tape, Operation.Add, Array.ConvertAll(all, own => Truth(tape, own))),
        ["len"] = Length,
        ["any"] = (tape, all) => Joined(tape, deciding: true, all),
        ["all"] = (tape, all) => Joined(tape, deciding: false, all),
    };

    private static string[] Names =>
        [.. Operation.Functions.Keys, .. s_reductions.Keys, "if", "active", "diff", "range", "interp"];

    /// <summary>Returns the name, if it is that of a function.</summary>
    public static string Known(string name) =>
        Operation.Functions.ContainsKey(name) || Names.Contains(name)
            ? name
            : throw new ArgumentException($"there is no function {Quote.Of(name)}; {Quote.Suggest(name, Names)}");

    public static Operand Call(this Tape tape, string name, IReadOnlyList<Operand> arguments)
    {
        if (s_reductions.TryGetValue(name, out Func<Tape, Operand[], Operand>? reduce))
        {
            return reduce(tape, [.. arguments.SelectMany(tape.Entries)]);
        }

        Operation? function = Operation.Functions.GetValueOrDefault(name);
        return (name, arguments) switch
        {
            ("if", [var condition, var then, var otherwise]) => tape.If(condition, then, otherwise),
            ("if", _) => throw Miscount(name, "a condition and 2 values", arguments),
            ("interp", [var wanted, var places, var values]) => tape.Interpolated(wanted, places, values),
            ("interp", _) => throw Miscount(name, "3 values: where to read, the places and their values", arguments),
            ("diff", [var curves]) when tape.HasCurves(curves) => Differences(tape, curves, tape.PartOf),
            ("diff", [{ Shape: [> 1, ..] } array]) => Differences(tape, array with { Members = null }, (own, part) =>
                tape.Index(own, [part])
            ),
            ("diff", _) => throw new ArgumentException("diff takes one array of 2 or more entries"),
            ("range", _) => Range(tape, arguments is [var only] ? tape.ConstantOf(only) : null),
            (_, [var only]) when function!.Arity == 1 => tape.Apply(function, only),
            (_, [var array]) when function.TakesMore && (array.IsArray || tape.HasCurves(array)) => Reduce(
                tape,
                function,
                array
            ),
            (_, [_, _, ..]) when function!.TakesMore || function.Arity == arguments.Count => Fold(
                tape,
                function,
                [.. arguments]
            ),
            _ => throw Miscount(
                name,
                function!.Arity == 1 ? "1 value"
                    : function.TakesMore ? "2 or more values, or an array"
                    : "2 values",
                arguments
            ),
        };
    }

    private static ArgumentException Miscount(string name, string wanted, IReadOnlyList<Operand> arguments) =>
        new($"{name} takes {wanted}, but has {arguments.Count}");

    private static Operand Fold(Tape tape, Operation operation, Operand[] operands) =>
        operands.Skip(1).Aggregate(tape.Numbers(operands[0]), (a, b) => tape.Apply(operation, a, b));

    private static Operand Total(Tape tape, Operation operation, Operand[] entries) =>
        Fold(tape, operation, Array.ConvertAll(entries, entry => tape.Folded(entry, operation.Apply)));

    private static Operand Length(Tape tape, Operand[] entries) =>
        Array.Exists(entries, tape.HasCurves)
            ? Fold(tape, Operation.Add, Array.ConvertAll(entries, tape.LengthOf))
            : tape.Number(entries.Length);

    private static Operand Mean(Tape tape, Operand[] entries) =>
        tape.Apply(Operation.Divide, Total(tape, Operation.Add, entries), Length(tape, entries));

    private static Operand[] Squares(Tape tape, Operand[] entries) =>
        Array.ConvertAll(entries, entry => tape.Apply(Operation.Multiply, entry, entry));

    private static Operand Joined(Tape tape, bool deciding, Operand[] entries)
    {
        Operand Whole(Operand entry) =>
            tape.HasCurves(entry) ? tape.Folded(Truth(tape, entry), deciding ? Math.Max : Math.Min) : entry;
        return entries.Select(Whole).Aggregate(tape.Number(deciding ? 0 : 1), (a, b) => tape.Join(deciding, a, b));
    }

    /// <summary>The length of one entry is its size.</summary>
    private static Operand Reduce(Tape tape, Operation function, Operand array) =>
        Total(
            tape,
            function,
            [.. function.Name == "hypot" ? [tape.Number(0)] : Array.Empty<Operand>(), .. tape.Entries(array)]
        );

    private static Operand Truth(Tape tape, Operand value) => tape.Apply(Operation.Unequal, value, tape.Number(0));

    /// <summary>Each entry less the one before, along the first dimension or along each curve.</summary>
    private static Operand Differences(Tape tape, Operand array, Func<Operand, Subscript, Operand> slice)
    {
        Operand later = slice(array, new Subscript(tape.Number(1), End: null, IsSlice: true));
        Operand earlier = slice(array, new Subscript(First: null, tape.Number(-1), IsSlice: true));
        return tape.Apply(Operation.Subtract, later, earlier);
    }

    private static Operand Range(Tape tape, double? count) =>
        count is { } n && double.IsInteger(n) && n >= 1 && n <= Limits.Variables
            ? tape.List([.. Enumerable.Range(0, (int)n).Select(index => tape.Number(index))])
            : throw new ArgumentException($"range takes one whole constant, from 1 to {Limits.Variables}");
}
