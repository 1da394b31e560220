namespace HpcMopso.Studies.Formulas;

internal enum Standing
{
    Known,

    /// <summary>The default of a variable that is inactive.</summary>
    Default,

    /// <summary>It rests on a variable that is inactive, and has no default.</summary>
    Missing,

    /// <summary>It could be anything, as most values can before a run.</summary>
    Unknown,
}

/// <summary>A value in a formula. A label is its index, and a truth is 1 or 0.</summary>
/// <param name="Number">NaN unless it has one.</param>
/// <param name="Standing">How far it is known.</param>
/// <param name="Lacking">If it is missing, the slot of the variable that is to blame.</param>
internal readonly record struct Reading(double Number, Standing Standing = Standing.Known, int Lacking = 0)
{
    /// <summary>If it is a curve, its points. Its number is then NaN.</summary>
    public double[]? Points { get; private init; }

    public static Reading Unknown => new(double.NaN, Standing.Unknown);

    public bool IsMissing => Standing == Standing.Missing;

    public bool HasNumber => Standing is Standing.Known or Standing.Default;

    public static Reading Missing(int slot) => new(double.NaN, Standing.Missing, slot);

    public static Reading Of(bool truth) => new(truth ? 1 : 0);

    public static Reading Of(double[] points) => new(double.NaN) { Points = points };
}
