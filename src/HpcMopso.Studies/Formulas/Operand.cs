using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Formulas;

/// <summary>The labels that some values are the indices of.</summary>
/// <param name="Owner">The name that has them, or null if they are written in the formula.</param>
/// <param name="Texts">By index.</param>
internal sealed record LabelSet(string? Owner, IReadOnlyList<string> Texts)
{
    /// <summary>By index; null unless all are numbers.</summary>
    public IReadOnlyList<double>? Numbers =>
        field ??= Texts.Select(NumberOf).ToArray() is var all && all.All(double.IsFinite) ? all : null;

    public static double NumberOf(string text) => Text.Numbers.TryParse(text, out double number) ? number : double.NaN;

    /// <summary>The error for a label that it lacks.</summary>
    public ArgumentException Lacks(string label) =>
        new($"{Quote.Of(Owner ?? "")} is never {Quote.Of(label)}; {Quote.Suggest(label, [.. Texts.Distinct()])}");
}

/// <summary>A part of a formula as it is read: a step for each entry, row by row.</summary>
/// <param name="Steps">Their places.</param>
/// <param name="Shape">Empty unless it is an array.</param>
internal sealed record Operand(int[] Steps, int[] Shape)
{
    /// <summary>Null if its values are numbers.</summary>
    public LabelSet? Labels { get; init; }

    /// <summary>If it is a subset, the label of each entry.</summary>
    public LabelSet? Members { get; init; }

    public bool IsTruth { get; init; }

    /// <summary>Whether its first dimension runs over the problem's cases.</summary>
    public bool IsByCase { get; init; }

    public bool IsArray => Shape.Length > 0;

    /// <summary>A single value stands for every entry of an array.</summary>
    public int this[int entry] => Steps[IsArray ? entry : 0];

    public static Operand Of(int step) => new([step], []);
}

/// <summary>What a name stands for: some slots side by side.</summary>
/// <param name="Slot">The first.</param>
/// <param name="Shape">Empty unless it is an array.</param>
internal sealed record Symbol(int Slot, int[] Shape)
{
    /// <inheritdoc cref="Operand.Labels"/>
    public LabelSet? Labels { get; init; }

    /// <inheritdoc cref="Operand.Members"/>
    public LabelSet? Members { get; init; }

    /// <summary>If the slot holds the row of a catalogue, the number that the name has in each row.</summary>
    public IReadOnlyList<double>? Table { get; init; }

    /// <summary>If it is the same at every point, its entries. It then has no slots.</summary>
    public Reading[]? Constants { get; init; }

    /// <summary>Whether each entry is a curve.</summary>
    public bool IsCurve { get; init; }

    /// <inheritdoc cref="Operand.IsByCase"/>
    public bool IsByCase { get; init; }

    public IEnumerable<int> Slots =>
        Constants == null ? Enumerable.Range(Slot, Shape.Aggregate(1, (count, length) => count * length)) : [];

    public static Symbol Of(Reading constant) =>
        new(-1, []) { Constants = [constant], IsCurve = constant.Points != null };
}
