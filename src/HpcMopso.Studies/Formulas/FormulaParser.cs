using System.Globalization;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Formulas;

/// <summary>
/// Reads a formula by recursive descent. From the loosest, it binds: or; and; not; comparisons; sums; products; signs;
/// powers, from the right. So -2^2 is −4 and 2^3^2 is 512. A fault is an <see cref="ArgumentException"/> that shows the
/// place.
/// </summary>
/// <param name="source">The formula.</param>
/// <param name="names">Those that it may use. They come before pi, e, true, false and not.</param>
internal sealed class FormulaParser(string source, IReadOnlyDictionary<string, Symbol> names)
{
    private const int Longest = 1_000_000;
    private const int Deepest = 200;
    private readonly FormulaText _text = new(source);
    private readonly Tape _tape = new();
    private int _depth;

    /// <param name="mayGiveLabels">
    /// If not, they must be numbers. Those of a choice that are, it always gives as such.
    /// </param>
    public Formula Parse(bool mayGiveLabels = false)
    {
        if (source.Length > Longest)
        {
            throw new ArgumentException($"a formula may have at most {Longest} characters");
        }

        Operand result = Either();
        bool givesLabels = mayGiveLabels && result.Labels is { Owner: null } or { Numbers: null };
        return _text.IsAtEnd
            ? _tape.Finish(givesLabels ? result : Numbers(0, result))
            : throw _text.Unexpected("an operator such as *");
    }

    private Operand Either()
    {
        Operand left = Both();
        for (int place = _text.Place; _text.TakeWord("or"); place = _text.Place)
        {
            left = Combine(place, left, Both(), (a, b) => _tape.Join(deciding: true, a, b));
        }

        return left;
    }

    private Operand Both()
    {
        Operand left = Denial();
        for (int place = _text.Place; _text.TakeWord("and"); place = _text.Place)
        {
            left = Combine(place, left, Denial(), (a, b) => _tape.Join(deciding: false, a, b));
        }

        return left;
    }

    private Operand Denial() =>
        !names.ContainsKey("not") && _text.TakeWord("not") ? Prefixed(Operation.Not, Denial) : Comparison();

    /// <summary>a &lt; b &lt; c means a &lt; b and b &lt; c.</summary>
    private Operand Comparison()
    {
        Operand left = Sum();
        int place = _text.Place;
        bool isDenied = _text.TakeWord("not");
        if (_text.TakeWord("in"))
        {
            Operand isIn = Combine(place, left, Sum(), _tape.IsIn);
            return isDenied ? _text.At(place, () => _tape.Apply(Operation.Not, isIn)) : isIn;
        }

        Operand? holds = isDenied ? throw _text.Unexpected("'in'") : null;
        for (; TakeOperator(Operation.Relations) is { } relation; place = _text.Place)
        {
            Operand right = Sum();
            Operand own = Combine(place, left, right, (a, b) => _tape.Compare(relation, a, b));
            holds = holds == null ? own : Combine(place, holds, own, (a, b) => _tape.Join(deciding: false, a, b));
            left = right;
        }

        return holds ?? left;
    }

    private Operand Sum() => Chain(Product, Operation.Add, Operation.Subtract);

    private Operand Product() => Chain(Signed, Operation.Multiply, Operation.Divide);

    private Operand Chain(Func<Operand> read, params Operation[] operators)
    {
        int start = _text.Place;
        Operand left = read();
        for (int place = _text.Place; TakeOperator(operators) is { } operation; place = _text.Place)
        {
            Operand right = Numbers(_text.Place, read());
            left = Combine(place, Numbers(start, left), right, (a, b) => _tape.Apply(operation, a, b));
        }

        return left;
    }

    private Operand Signed() =>
        _text.Take("-") ? Prefixed(Operation.Negate, Signed)
        : _text.Take("+") ? Nested(Signed)
        : Nested(Power);

    private Operand Power()
    {
        int start = _text.Place;
        Operand lower = Primary();
        while (_text.Take("["))
        {
            (Operand array, List<Subscript> subscripts) = (lower, Items(Subscript, "]"));
            lower = _text.At(start, () => _tape.Index(array, subscripts));
        }

        return _text.Take("^") || _text.Take("**")
            ? Combine(start, lower, Signed(), (a, b) => _tape.Apply(Operation.Power, a, b))
            : lower;
    }

    private Subscript Subscript()
    {
        Operand? first = _text.Sees(":") ? null : Either();
        bool isSlice = _text.Take(":");
        return new Subscript(first, isSlice && !_text.Sees("]") && !_text.Sees(",") ? Either() : null, isSlice);
    }

    private Operand Primary()
    {
        int start = _text.Place;
        if (_text.Take("("))
        {
            Operand inner = Either();
            _text.Require(")");
            return inner;
        }

        if (_text.Take("["))
        {
            List<Operand> items = Items(Either, "]");
            return _text.At(start, () => _tape.List(items));
        }

        if (_text.TakeNumber() is { } number)
        {
            return _tape.Number(double.Parse(number.Replace('d', 'e').Replace('D', 'e'), CultureInfo.InvariantCulture));
        }

        if (_text.TakeLabel() is { } label)
        {
            return _tape.Label(label);
        }

        string name = Name() ?? throw _text.Unexpected("a number, a name or '('");
        return _text.Take("(") ? Call(name, start) : _text.At(start, () => Value(name));
    }

    /// <summary>Brackets belong to a name if there is such a column, and are otherwise an index.</summary>
    private string? Name()
    {
        if (_text.TakeName() is not { } name)
        {
            return null;
        }

        string? suffix = _text.TakeSuffix();
        if (suffix is ['[', ..] && !names.ContainsKey(name + suffix))
        {
            _text.Place = source.LastIndexOf('[', _text.Place - 1);
            return name;
        }

        return name + suffix;
    }

    private Operand Call(string name, int start)
    {
        _text.At(start, () => Functions.Known(name));
        if (name == "active")
        {
            int place = _text.Place;
            string variable = Name() ?? throw _text.Unexpected("the name of a variable");
            _text.Require(")");
            return _text.At(place, () => _tape.IsActive(SymbolOf(variable)));
        }

        List<Operand> arguments = Items(Either, ")");
        return _text.At(start, () => _tape.Call(name, arguments));
    }

    private Operand Value(string name) =>
        name switch
        {
            _ when names.ContainsKey(name) => _tape.Load(names[name]),
            "pi" => _tape.Number(Math.PI),
            "e" => _tape.Number(Math.E),
            "true" or "false" => _tape.Label(name),
            _ => _tape.Load(SymbolOf(name)),
        };

    private Symbol SymbolOf(string name) =>
        names.GetValueOrDefault(name)
        ?? throw new ArgumentException($"there is no name {Quote.Of(name)}; {Quote.Suggest(name, [.. names.Keys])}");

    private List<T> Items<T>(Func<T> read, string closing)
    {
        List<T> items = [read()];
        while (_text.Take(","))
        {
            items.Add(read());
        }

        _text.Require(closing);
        return items;
    }

    private Operand Prefixed(Operation operation, Func<Operand> read)
    {
        int place = _text.Place;
        Operand operand = Nested(read);
        return _text.At(place, () => _tape.Apply(operation, operand));
    }

    /// <summary>Every recursion passes through here.</summary>
    private Operand Nested(Func<Operand> read)
    {
        if (++_depth > Deepest)
        {
            throw _text.Fault(_text.Place, $"it is nested more than {Deepest} deep");
        }

        Operand operand = read();
        _depth--;
        return operand;
    }

    private Operand Numbers(int place, Operand operand) => _text.At(place, () => _tape.Numbers(operand));

    private Operand Combine(int place, Operand a, Operand b, Func<Operand, Operand, Operand> combine) =>
        _text.At(place, () => combine(a, b));

    private Operation? TakeOperator(IEnumerable<Operation> operators) =>
        operators.FirstOrDefault(operation => _text.Take(operation.Name));
}
