namespace HpcMopso;

/// <summary>A point to start from. With known results it is not evaluated again and costs no budget.</summary>
/// <param name="X">A value for each variable.</param>
/// <param name="F">Its objectives, if known.</param>
/// <param name="G">Its constraint values, if the objectives are known and the problem has constraints.</param>
public sealed record StartPoint(double[] X, double[]? F = null, double[]? G = null);
