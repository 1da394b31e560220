namespace HpcMopso;

/// <summary>A named objective. Values always keep the user's sign.</summary>
/// <param name="Name">The name used in messages and tables.</param>
/// <param name="Maximize">Whether larger is better.</param>
public sealed record Objective(string Name, bool Maximize = false)
{
    internal string Describe() => $"'{Name}' ({(Maximize ? "maximize" : "minimize")})";
}
