using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Formulas;

/// <summary>Calls a formula's functions. Those of single values work on each entry of an array.</summary>
internal static class Functions
{
    /// <summary>These take all the entries of all their arguments.</summary>
    private static readonly Dictionary<string, Func<Tape, Operand[], Operand>> s_reductions = new()
    {
        ["sum"] = (tape, all) => Fold(tape, Operation.Add, all),
        ["prod"] = (tape, all) => Fold(tape, Operation.Multiply, all),
        ["mean"] = (tape, all) => tape.Apply(Operation.Divide, Fold(tape, Operation.Add, all), tape.Number(all.Length)),
        ["count"] = (tape, all) => Fold(tape, Operation.Add, Array.ConvertAll(all, own => Truth(tape, own))),
        ["len"] = (tape, all) => tape.Number(all.Length),
        ["any"] = (tape, all) => all.Aggregate(tape.Number(0), (a, b) => tape.Join(deciding: true, a, b)),
        ["all"] = (tape, all) => all.Aggregate(tape.Number(1), (a, b) => tape.Join(deciding: false, a, b)),
    };

    private static string[] Names =>
        [.. Operation.Functions.Keys, .. s_reductions.Keys, "if", "active", "diff", "range"];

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
            ("diff", [{ Shape: [> 1, ..] } array]) => Differences(tape, array),
            ("diff", _) => throw new ArgumentException("diff takes one array of 2 or more entries"),
            ("range", _) => Range(tape, arguments is [var only] ? tape.ConstantOf(only) : null),
            (_, [var only]) when function!.Arity == 1 => tape.Apply(function, only),
            (_, [{ IsArray: true } array]) when function.TakesMore => Reduce(tape, function, array),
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

    /// <summary>The length of one entry is its size.</summary>
    private static Operand Reduce(Tape tape, Operation function, Operand array) =>
        Fold(
            tape,
            function,
            [.. function.Name == "hypot" ? [tape.Number(0)] : Array.Empty<Operand>(), .. tape.Entries(array)]
        );

    private static Operand Truth(Tape tape, Operand value) => tape.Apply(Operation.Unequal, value, tape.Number(0));

    /// <summary>Each entry less the one before, along the first dimension.</summary>
    private static Operand Differences(Tape tape, Operand array)
    {
        array = array with { Members = null };
        Operand later = tape.Index(array, [new Subscript(tape.Number(1), End: null, IsSlice: true)]);
        Operand earlier = tape.Index(array, [new Subscript(First: null, tape.Number(-1), IsSlice: true)]);
        return tape.Apply(Operation.Subtract, later, earlier);
    }

    private static Operand Range(Tape tape, double? count) =>
        count is { } n && double.IsInteger(n) && n >= 1 && n <= Limits.Variables
            ? tape.List([.. Enumerable.Range(0, (int)n).Select(index => tape.Number(index))])
            : throw new ArgumentException($"range takes one whole constant, from 1 to {Limits.Variables}");
}
