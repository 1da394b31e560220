namespace HpcMopso;

/// <summary>A hypervolume, and how it was found.</summary>
/// <param name="Value">The volume.</param>
/// <param name="StandardError">The standard error of an estimate; 0 if the value is exact.</param>
/// <param name="Samples">The Monte Carlo samples behind an estimate; 0 if the value is exact.</param>
public readonly record struct VolumeEstimate(double Value, double StandardError, long Samples);
