namespace HpcMopso.Studies.Formulas;

/// <summary>An operator or a function. These are all that a formula can do.</summary>
internal sealed record Operation(string Name, int Arity, Func<double, double, double> Apply)
{
    public static Operation Add { get; } = new("+", 2, (a, b) => a + b);

    public static Operation Subtract { get; } = new("-", 2, (a, b) => a - b);

    public static Operation Multiply { get; } = new("*", 2, (a, b) => a * b);

    public static Operation Divide { get; } = new("/", 2, (a, b) => a / b);

    public static Operation Power { get; } = new("pow", 2, Math.Pow);

    public static Operation Negate { get; } = Unary("-", a => -a);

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

    private static Operation Unary(string name, Func<double, double> apply) => new(name, 1, (a, _) => apply(a));
}
