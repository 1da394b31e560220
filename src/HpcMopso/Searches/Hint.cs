namespace HpcMopso.Searches;

/// <summary>A record that models can learn from, but that cannot be on the front.</summary>
/// <param name="Unit">Its place, which may be between the steps, or a little outside the cube.</param>
/// <param name="Objectives">As minimised. NaN stands for one that is missing.</param>
/// <param name="Constraints">Its constraint values.</param>
/// <param name="HasFailed">Whether it gave no outputs.</param>
/// <param name="IsFeasible">Whether it has all outputs, and they keep their limits.</param>
internal sealed record Hint(double[] Unit, double[] Objectives, double[] Constraints, bool HasFailed, bool IsFeasible);
