namespace HpcMopso.Studies.Text;

/// <summary>A text, or else a number, which is only spelt as it goes into a file.</summary>
internal readonly record struct Cell(string? Text, double Number = 0)
{
    public static Cell Of(double number) => new(null, number);

    /// <summary>A variable's value as its user writes it.</summary>
    public static Cell Of(Variable variable, double value)
    {
        // A whole number is spelt as a real is, unless that might give it an exponent or a minus zero.
        bool isWhole = variable.IsDiscrete;
        bool needsText =
            variable.Kind == VariableKind.Choice || double.IsNaN(value) || (isWhole && Math.Abs(value) >= 1e15);
        return needsText ? new Cell(Numbers.Format(variable, value)) : Of(isWhole ? value + 0.0 : value);
    }

    /// <summary>Empty if there is no such extra.</summary>
    public static Cell Of(string name, IReadOnlyList<Extra> extras) =>
        extras.FirstOrDefault(extra => extra.Name == name) is { } found ? new(found.Text, found.Number) : new("");

    public override string ToString() => Text ?? Numbers.Format(Number);
}
