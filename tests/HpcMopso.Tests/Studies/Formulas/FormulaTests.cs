using HpcMopso.Studies.Formulas;

namespace HpcMopso.Tests;

public class FormulaTests
{
    private static readonly double[] s_values = [1.5, -0.25, 3];

    private static readonly Dictionary<string, Symbol> s_names = new()
    {
        ["a"] = new(0, []),
        ["b"] = new(1, []),
        ["c"] = new(2, []),
        ["m"] = new(3, [2, 3]),
        ["metal"] = new(9, []) { Labels = new("metal", ["steel", "brass"]) },
        ["bolt"] = new(10, []) { Labels = new("bolt", ["6", "8.5"]) },
        ["probes"] = new(11, [3]) { Members = new("probes", ["brass", "x", "7"]) },
        ["bore"] = new(14, []),
        ["wall"] = new(15, []),
        ["failed"] = new(16, []),
        ["beam.area"] = new(9, []) { Table = [10, 20] },
    };

    private static readonly Reading[] s_slots =
    [
        .. s_values.Concat([1, 2, 3, 4, 5, 6, 1, 1, 1, 0, 1]).Select(value => new Reading(value)),
        Reading.Missing(14),
        new(0.5, Standing.Default),
        new(double.NaN),
    ];

    private enum Binding
    {
        Either,
        Both,
        Denial,
        Comparison,
        Sum,
        Product,
        Sign,
        Power,
        Operand,
    }

    [Fact]
    public void A_tree_that_is_written_with_the_fewest_brackets_keeps_its_value()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 5000; trial++)
        {
            Tree tree = Grow(random, depth: 5);
            Assert.Equal(tree.Value, ValueOf(tree.Text));
        }
    }

    [Fact]
    public void A_linear_form_equals_its_formula()
    {
        var random = new Random(2);
        int linear = 0;
        for (int trial = 0; trial < 5000; trial++)
        {
            Tree tree = Grow(random, depth: 3);
            if (Parse(tree.Text).AsLinear(LinearForm.OfSlot)[0] is { Terms.Count: > 0 } form)
            {
                double value = form.Constant + form.Terms.Sum(term => term.Value * s_values[term.Key]);
                Assert.True(
                    !double.IsFinite(value) || Math.Abs(value - tree.Value) <= 1e-9 * (1 + Math.Abs(value)),
                    tree.Text
                );
                linear++;
            }
        }

        Assert.InRange(linear, 500, 4000);
    }

    [Fact]
    public void Mangled_text_is_a_formula_or_an_error_with_a_place()
    {
        const string Letters = "()+-*/^,.`[]eEd0123456789abcm_<=!:\"' \t\n\0٣é\ud83d";
        var random = new Random(3);
        int refused = 0;
        for (int trial = 0; trial < 30_000; trial++)
        {
            string text = Grow(random, depth: 3).Text;
            for (int edit = random.Next(3); edit >= 0; edit--)
            {
                int at = random.Next(text.Length + 1);
                text =
                    text[..at]
                    + random.GetString(Letters, random.Next(3))
                    + text[Math.Min(text.Length, at + random.Next(3))..];
            }

            if (Record.Exception(() => Parse(text).Evaluate(s_slots)) is { } error)
            {
                Assert.StartsWith(
                    "at character ",
                    Assert.IsType<ArgumentException>(error).Message,
                    StringComparison.Ordinal
                );
                refused++;
            }
        }

        Assert.InRange(refused, 10_000, 29_000);
    }

    [Theory]
    [InlineData("(")]
    [InlineData("-")]
    [InlineData("2^")]
    [InlineData("abs(")]
    [InlineData("not ")]
    [InlineData("[")]
    [InlineData("m[")]
    public void Depth_is_limited_and_length_hardly(string opening)
    {
        Assert.Throws<ArgumentException>(() => Parse(string.Concat(Enumerable.Repeat(opening, 100_000))));
        Assert.Equal(300_000, ValueOf(string.Join('+', Enumerable.Repeat("c", 100_000))));
    }

    [Theory]
    [InlineData("metal == 'brass' and bolt == 8.5 and bolt != \"6\"", 1)]
    [InlineData("(metal in ['steel']) + 2 * (metal not in ['steel']) + 4 * (c in [1, 3])", 6)]
    [InlineData("('x' in probes) + 2 * (metal in probes) + 4 * (7 in probes) + 8 * probes['brass']", 14)]
    [InlineData("sum([10, 20, 30] * probes) + count(probes)", 42)]
    [InlineData("if(metal == 'steel', 'x', 'y') == 'y'", 1)]
    [InlineData("1 < a < 2 < b", 0)]
    [InlineData("m[1, 0] + 10 * m[0][-1] + 100 * m[c - 2, c - 1]", 634)]
    [InlineData("sum(m[:, 1:]) + prod(m[0]) / 10", 16.6)]
    [InlineData("mean(m) + max(m) * 10 + min(max(m, 2)) * 100 + len(m) * 1000", 6263.5)]
    [InlineData("hypot(m[0, 2:]) + hypot([-3]) + hypot([3, 4])", 11)]
    [InlineData("all(diff(m) == 3) + 2 * any(m > 6) + 4 * count(m - mean(m) > 0)", 13)]
    [InlineData("sum(if(range(3) < c - 1, m[1], 0))", 9)]
    [InlineData("beam.area * bolt", 170)]
    [InlineData("if(active(bore), bore, 2) + if(active(wall), 0, wall) + active(a)", 3.5)]
    [InlineData("(a < 0 and bore > 1) + 2 * (bore > 1 or a > 0)", 2)]
    [InlineData("if(failed > 0, 1, 2)", double.NaN)]
    [InlineData("not failed", double.NaN)]
    [InlineData("m[c, 0]", double.NaN)]
    public void Labels_tests_and_arrays_have_their_plain_values(string text, double expected) =>
        Assert.Equal(expected, ValueOf(text), 1e-12);

    [Theory]
    [InlineData("a + bore")]
    [InlineData("if(a > 0, bore, 0)")]
    [InlineData("a > 0 and bore > 0")]
    [InlineData("max([1, bore]) * 0")]
    public void A_value_that_rests_on_an_inactive_variable_names_it(string text) =>
        Assert.Equal(Reading.Missing(14), Parse(text).Evaluate(s_slots).Single());

    [Theory]
    [InlineData("metal == 'bras'", "'metal' is never 'bras'; did you mean 'brass'?")]
    [InlineData("metal in ['steel', 'tin']", "'metal' is never 'tin'")]
    [InlineData("bolt == 7", "'bolt' is never '7'")]
    [InlineData("'y' in probes", "'probes' is never 'y'")]
    [InlineData("probes[0]", "'probes' is never '0'")]
    [InlineData("metal < 1", "not all numbers")]
    [InlineData("'steel' + 1", "a label is no number")]
    [InlineData("a = 1", "compare with ==")]
    [InlineData("a && b", "write and")]
    [InlineData("m[2]", "no entry 2")]
    [InlineData("m[0, 0, 0]", "only 2 dimensions")]
    [InlineData("a[0]", "only an array")]
    [InlineData("m[0, :c]", "range(3)")]
    [InlineData("m + [1, 2]", "2 x 3 entries meets one of 2")]
    [InlineData("if(a, b)", "a condition and 2 values")]
    [InlineData("beam.aera", "did you mean 'beam.area'")]
    [InlineData("range(1e9)", "range takes")]
    public void A_mistake_with_labels_or_arrays_says_what_to_write(string text, string words) =>
        Assert.Contains(words, Assert.Throws<ArgumentException>(() => Parse(text)).Message);

    [Theory]
    [InlineData("not - and")]
    [InlineData("in - sum + if * or")]
    public void Names_that_are_also_words_of_the_language_stay_names(string text)
    {
        var names = new Dictionary<string, Symbol>
        {
            ["not"] = new(2, []),
            ["in"] = new(2, []),
            ["and"] = new(0, []),
            ["sum"] = new(2, []),
            ["if"] = new(0, []),
            ["or"] = new(3, []),
        };
        Assert.Equal(1.5, new FormulaParser(text, names).Parse().Evaluate(s_slots).Single().Number);
    }

    private static Formula Parse(string text) => new FormulaParser(text, s_names).Parse();

    private static double ValueOf(string text) => Parse(text).Evaluate(s_slots).Single().Number;

    private static double Truth(bool holds, params double[] sides) =>
        sides.Any(double.IsNaN) ? double.NaN
        : holds ? 1
        : 0;

    private static Tree Grow(Random random, int depth)
    {
        if (depth == 0 || random.Next(5) == 0)
        {
            int leaf = random.Next(6);
            string[] texts = ["a", "`b`", " c ", "2.", ".5e1", "25D-2"];
            double[] values = [.. s_values, 2, 5, 0.25];
            return new Tree(texts[leaf], values[leaf], Binding.Operand);
        }

        Tree x = Grow(random, depth - 1);
        Tree y = Grow(random, depth - 1);
        return random.Next(random.Next(2) == 0 ? 8 : 13) switch
        {
            0 => new($"{x.As(Binding.Sum)}+{y.As(Binding.Product)}", x.Value + y.Value, Binding.Sum),
            1 => new($"{x.As(Binding.Sum)} - {y.As(Binding.Product)}", x.Value - y.Value, Binding.Sum),
            2 => new($"{x.As(Binding.Product)}*{y.As(Binding.Sign)}", x.Value * y.Value, Binding.Product),
            3 => new($"{x.As(Binding.Product)} / {y.As(Binding.Sign)}", x.Value / y.Value, Binding.Product),
            4 => new($"-{x.As(Binding.Sign)}", -x.Value, Binding.Sign),
            5 => new($"{x.As(Binding.Operand)}^{y.As(Binding.Sign)}", Math.Pow(x.Value, y.Value), Binding.Power),
            6 => new($"{x.As(Binding.Operand)} ** {y.As(Binding.Sign)}", Math.Pow(x.Value, y.Value), Binding.Power),
            8 => new(
                $"{x.As(Binding.Sum)} <= {y.As(Binding.Sum)}",
                Truth(x.Value <= y.Value, x.Value, y.Value),
                Binding.Comparison
            ),
            9 => new($"not {x.As(Binding.Denial)}", Truth(x.Value == 0, x.Value), Binding.Denial),
            10 => new(
                $"{x.As(Binding.Both)} and {y.As(Binding.Denial)}",
                x.Value == 0 || y.Value == 0 ? 0 : Truth(true, x.Value, y.Value),
                Binding.Both
            ),
            11 => new(
                $"{x.As(Binding.Either)} or {y.As(Binding.Both)}",
                Math.Abs(x.Value) > 0 || Math.Abs(y.Value) > 0 ? 1 : Truth(false, x.Value, y.Value),
                Binding.Either
            ),
            12 => new(
                $"if({x.Text}, {y.Text}, 7)",
                double.IsNaN(x.Value) ? double.NaN
                    : x.Value != 0 ? y.Value
                    : 7,
                Binding.Operand
            ),
            _ => new($"max({x.Text}, 2, {y.Text})", Math.Max(Math.Max(x.Value, 2), y.Value), Binding.Operand),
        };
    }

    private sealed record Tree(string Text, double Value, Binding Binding)
    {
        public string As(Binding least) => Binding < least ? $"({Text})" : Text;
    }
}
