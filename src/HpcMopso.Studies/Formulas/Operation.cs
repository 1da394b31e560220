namespace HpcMopso.Studies.Formulas;

/// <summary>An operator or a function of one or two numbers.</summary>
internal sealed record Operation(string Name, int Arity, Func<double, double, double> Apply)
{
    public static Operation Add { get; } = new("+", 2, (a, b) => a + b);

    public static Operation Subtract { get; } = new("-", 2, (a, b) => a - b);

    public static Operation Multiply { get; } = new("*", 2, (a, b) => a * b);

    public static Operation Divide { get; } = new("/", 2, (a, b) => a / b);

    public static Operation Power { get; } = new("pow", 2, Math.Pow);

    public static Operation Negate { get; } = Unary("-", a => -a);

    public static Operation Not { get; } = Test("not", (a, _) => a == 0);

    public static Operation Equal { get; } = Test("==", (a, b) => a == b);

    public static Operation Unequal { get; } = Test("!=", (a, b) => a != b);

    /// <summary>None comes after one that it begins with.</summary>
    public static IReadOnlyList<Operation> Relations { get; } =
    [
        Equal,
        Unequal,
        Test("<=", (a, b) => a <= b),
        Test(">=", (a, b) => a >= b),
        Test("<", (a, b) => a < b),
        Test(">", (a, b) => a > b),
    ];

    public static IReadOnlyDictionary<string, Operation> Functions { get; } =
        new[]
        {
            Unary("abs", Math.Abs),
            Unary("sqrt", Math.Sqrt),
            Unary("cbrt", Math.Cbrt),
            Unary("exp", Math.Exp),
            Unary("log", Math.Log),
            Unary("ln", Math.Log),
            Unary("log10", Math.Log10),
            Unary("log2", Math.Log2),
            Unary("sin", Math.Sin),
            Unary("cos", Math.Cos),
            Unary("tan", Math.Tan),
            Unary("asin", Math.Asin),
            Unary("acos", Math.Acos),
            Unary("atan", Math.Atan),
            Unary("sinh", Math.Sinh),
            Unary("cosh", Math.Cosh),
            Unary("tanh", Math.Tanh),
            Unary("floor", Math.Floor),
            Unary("ceil", Math.Ceiling),
            Unary("round", a => Math.Round(a, MidpointRounding.AwayFromZero)),
            Unary("sign", a => double.IsNaN(a) ? a : Math.Sign(a)),
            Power,
            new("atan2", 2, Math.Atan2),
            new("hypot", 2, double.Hypot) { TakesMore = true },
            new("min", 2, Math.Min) { TakesMore = true },
            new("max", 2, Math.Max) { TakesMore = true },
        }.ToDictionary(function => function.Name);

    /// <summary>Whether f(a, b, c) stands for f(f(a, b), c).</summary>
    public bool TakesMore { get; private init; }

    /// <summary>Whether it gives 1 for true and 0 for false.</summary>
    public bool IsTest { get; private init; }

    /// <summary>NaN is neither true nor false, so that a failed output cannot pass for an answer.</summary>
    private static Operation Test(string name, Func<double, double, bool> holds) => new(name, 2, (a, b) => double.IsNaN(
                a
            ) || double.IsNaN(b)
                ? double.NaN
            : holds(a, b) ? 1
            : 0) { IsTest = true };

    private static Operation Unary(string name, Func<double, double> apply) => new(name, 1, (a, _) => apply(a));
}
