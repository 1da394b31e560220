using System.Globalization;
using System.Text.RegularExpressions;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Formulas;

/// <summary>The names that a formula may use.</summary>
internal interface IScope
{
    IReadOnlyCollection<string> Names { get; }

    /// <summary>Null if there is no such name. One that is not a number throws an argument error.</summary>
    int? SlotOf(string name);
}

/// <summary>
/// Reads a formula by recursive descent. A power binds before a sign, and from the right: -2^2 is −4 and 2^3^2 is 512.
/// A fault is an <see cref="ArgumentException"/> that shows the place.
/// </summary>
internal sealed partial class FormulaParser(string text, IScope scope)
{
    private const int Longest = 1_000_000;
    private const int Deepest = 200;
    private const int Context = 40;
    private readonly List<Step> _steps = [];
    private int _at;
    private int _depth;

    public Formula Parse()
    {
        if (text.Length > Longest)
        {
            throw new ArgumentException($"a formula may have at most {Longest} characters");
        }

        Sum();
        return _at == text.Length ? new Formula([.. _steps]) : throw Unexpected("an operator such as *");
    }

    [GeneratedRegex(@"\G([0-9]+\.?[0-9]*|\.[0-9]+)([eEdD][-+]?[0-9]+)?")]
    private static partial Regex Number();

    [GeneratedRegex(@"\G(?:(?<name>[\p{L}_]\w*(?:\[[0-9]+\])?)|`(?<name>[^`]+)`)")]
    private static partial Regex Name();

    private void Sum()
    {
        Product();
        while (TakeOperator(Operation.Add, Operation.Subtract) is { } operation)
        {
            Product();
            _steps.Add(new Step(operation));
        }
    }

    private void Product()
    {
        Signed();
        while (TakeOperator(Operation.Multiply, Operation.Divide) is { } operation)
        {
            Signed();
            _steps.Add(new Step(operation));
        }
    }

    /// <summary>Every recursion passes through here.</summary>
    private void Signed()
    {
        _depth++;
        if (_depth > Deepest)
        {
            throw Fault(_at, $"it is nested more than {Deepest} deep");
        }

        if (Take("-"))
        {
            Signed();
            _steps.Add(new Step(Operation.Negate));
        }
        else if (Take("+"))
        {
            Signed();
        }
        else
        {
            Power();
        }

        _depth--;
    }

    private void Power()
    {
        Operand();
        if (Take("^") || Take("**"))
        {
            Signed();
            _steps.Add(new Step(Operation.Power));
        }
    }

    private void Operand()
    {
        if (Take("("))
        {
            Sum();
            Close();
            return;
        }

        int start = _at;
        if (Take(Number()) is { } number)
        {
            string digits = number.Value.Replace('d', 'e').Replace('D', 'e');
            _steps.Add(new Step(Number: double.Parse(digits, CultureInfo.InvariantCulture)));
            return;
        }

        string name = Take(Name())?.Groups["name"].Value ?? throw Unexpected("a number, a name or '('");
        if (Take("("))
        {
            Call(name, start);
        }
        else
        {
            _steps.Add(Value(name, start));
        }
    }

    private void Call(string name, int start)
    {
        Operation function = Operation.Functions.GetValueOrDefault(name)
            ?? throw Fault(
                start,
                $"there is no function {Quote.Of(name)}; {Quote.Suggest(name, [.. Operation.Functions.Keys])}"
            );
        int arguments = 0;
        do
        {
            Sum();
            arguments++;
            if (arguments >= function.Arity)
            {
                _steps.Add(new Step(function));
            }
        } while (Take(","));

        Close();
        if (arguments < function.Arity || (arguments > function.Arity && !function.TakesMore))
        {
            string wanted =
                function.Arity == 1 ? "1 value"
                : function.TakesMore ? "2 or more values"
                : "2 values";
            throw Fault(start, $"{name} takes {wanted}, but has {arguments}");
        }
    }

    /// <summary>The user's names come before pi and e.</summary>
    private Step Value(string name, int start)
    {
        int? slot;
        try
        {
            slot = scope.SlotOf(name);
        }
        catch (ArgumentException error)
        {
            throw Fault(start, error.Message);
        }

        return name switch
        {
            _ when slot != null => new Step(Slot: slot),
            "pi" => new Step(Number: Math.PI),
            "e" => new Step(Number: Math.E),
            _ => throw Fault(start, $"there is no name {Quote.Of(name)}; {Quote.Suggest(name, scope.Names)}"),
        };
    }

    private void Close()
    {
        if (!Take(")"))
        {
            throw Unexpected("')'");
        }
    }

    private Operation? TakeOperator(params Operation[] operators) =>
        Array.Find(operators, operation => Take(operation.Name));

    /// <summary>It passes over blanks, whether or not the symbol follows.</summary>
    private bool Take(string symbol)
    {
        _at = text.Length - text.AsSpan(_at).TrimStart().Length;
        bool found = text.AsSpan(_at).StartsWith(symbol, StringComparison.Ordinal);
        _at += found ? symbol.Length : 0;
        return found;
    }

    private Match? Take(Regex token)
    {
        Match match = token.Match(text, _at);
        _at += match.Length;
        return match.Success ? match : null;
    }

    private ArgumentException Unexpected(string wanted)
    {
        if (_at == text.Length)
        {
            return Fault(_at, $"it ends where {wanted} should follow");
        }

        string hint = text[_at] switch
        {
            '<' or '>' or '=' => "; a limit goes in min, max or equals",
            ',' => "; numbers take a decimal point",
            _ => "",
        };
        return Fault(_at, $"expected {wanted}, but found '{text[_at]}'{hint}");
    }

    private ArgumentException Fault(int place, string what)
    {
        int first = Math.Max(0, place - Context);
        string shown = string.Concat(text[first..Math.Min(text.Length, place + Context)].Select(Visible));
        return new ArgumentException(
            $"at character {place + 1}, {what}\n    {shown}\n    {"^".PadLeft(place - first + 1)}"
        );

        static char Visible(char c) => char.IsWhiteSpace(c) ? ' ' : c;
    }
}
