using HpcMopso.Studies.Formulas;

namespace HpcMopso.Tests;

/// <summary>The command line's formulas, whose source is compiled into the tests.</summary>
public class FormulaTests
{
    private static readonly double[] s_values = [1.5, -0.25, 3];

    private enum Binding
    {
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
            Assert.Equal(tree.Value, Parse(tree.Text).Evaluate(s_values));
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
            if (Parse(tree.Text).AsLinear(LinearForm.OfSlot) is { Terms.Count: > 0 } form)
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
        const string Letters = "()+-*/^,.`[]eEd0123456789abc_ \t\n\0٣é\ud83d";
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

            if (Record.Exception(() => Parse(text).Evaluate(s_values)) is { } error)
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
    public void Depth_is_limited_and_length_hardly(string opening)
    {
        Assert.Throws<ArgumentException>(() => Parse(string.Concat(Enumerable.Repeat(opening, 100_000))));
        Assert.Equal(300_000, Parse(string.Join('+', Enumerable.Repeat("c", 100_000))).Evaluate(s_values));
    }

    private static Formula Parse(string text) => new FormulaParser(text, new Scope()).Parse();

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
        return random.Next(8) switch
        {
            0 => new($"{x.As(Binding.Sum)}+{y.As(Binding.Product)}", x.Value + y.Value, Binding.Sum),
            1 => new($"{x.As(Binding.Sum)} - {y.As(Binding.Product)}", x.Value - y.Value, Binding.Sum),
            2 => new($"{x.As(Binding.Product)}*{y.As(Binding.Sign)}", x.Value * y.Value, Binding.Product),
            3 => new($"{x.As(Binding.Product)} / {y.As(Binding.Sign)}", x.Value / y.Value, Binding.Product),
            4 => new($"-{x.As(Binding.Sign)}", -x.Value, Binding.Sign),
            5 => new($"{x.As(Binding.Operand)}^{y.As(Binding.Sign)}", Math.Pow(x.Value, y.Value), Binding.Power),
            6 => new($"{x.As(Binding.Operand)} ** {y.As(Binding.Sign)}", Math.Pow(x.Value, y.Value), Binding.Power),
            _ => new($"max({x.Text}, 2, {y.Text})", Math.Max(Math.Max(x.Value, 2), y.Value), Binding.Operand),
        };
    }

    private sealed record Tree(string Text, double Value, Binding Binding)
    {
        public string As(Binding least) => Binding < least ? $"({Text})" : Text;
    }

    private sealed class Scope : IScope
    {
        public IReadOnlyCollection<string> Names { get; } = ["a", "b", "c"];

        public int? SlotOf(string name) => Names.Contains(name) ? name[0] - 'a' : null;
    }
}
