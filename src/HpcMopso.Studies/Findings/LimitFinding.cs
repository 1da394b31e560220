using System.Text.Json.Nodes;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Findings;

/// <summary>What a run shows of one limit.</summary>
/// <param name="Name">The constraint's, or a linear one's terms.</param>
/// <param name="Lower">Or −∞.</param>
/// <param name="Upper">Or +∞.</param>
internal sealed record LimitFinding(string Name, double Lower, double Upper)
{
    /// <summary>
    /// The results that have its value, failures aside. Null if it is linear, or no history was kept.
    /// </summary>
    public int? Known { get; init; }

    public int Broken { get; init; }

    /// <summary>The results that break no other limit.</summary>
    public int BrokenAlone { get; init; }

    /// <summary>The points that it turned away before the solver ran.</summary>
    public long Rejected { get; init; }

    /// <summary>Of the results that break it, the value that is nearest to it.</summary>
    public double Closest { get; init; } = double.NaN;

    /// <summary>Whether the search keeps to it without trying.</summary>
    public bool IsLinear { get; init; }

    /// <summary>The share of the front that is at it, or NaN if its values cannot show that.</summary>
    public double Share { get; init; } = double.NaN;

    /// <summary>Whether something shows that the front would go beyond it.</summary>
    public bool IsPressed { get; init; }

    /// <summary>Whether a result that breaks only it would otherwise be on the front.</summary>
    public bool CutsOff { get; init; }

    /// <summary>Its least violation as the run went on, while nothing is feasible.</summary>
    public JsonObject? Course { get; init; }

    public bool IsActive => CutsOff || (IsPressed && Share >= VariableFinding.FlaggedShare);

    public string Limits => Prose.Limits(Lower, Upper);

    /// <summary>Such as "3.5, which is 1.5 above it".</summary>
    public string Miss
    {
        get
        {
            (double limit, string side) = Closest < Lower ? (Lower, "below") : (Upper, "above");
            return $"{Prose.Number(Closest, limit)}, which is {Prose.Number(Math.Abs(Closest - limit))} {side} it";
        }
    }

    public string OnFront =>
        IsPressed && Share >= VariableFinding.FlaggedShare ? $"active on {Prose.Percent(Share)}"
        : CutsOff ? "active: it cuts off designs that would be on the front"
        : Share > 0 ? $"{(IsPressed ? "active" : "near it")} on {Prose.Percent(Share)}"
        : Share != 0 ? ""
        : Rejected > 0 ? "no design is near it"
        : "not active";

    private string BrokenBy =>
        IsLinear ? "never tried"
        : Rejected > 0 ? $"{Prose.Count(Rejected, "point")}, rejected before the solver ran"
        : Known == null ? ""
        : $"{Broken} of {Known}";

    public JsonNode ToJson() =>
        new JsonObject
        {
            ["name"] = Name,
            ["limit"] = Limits,
            ["known"] = Known,
            ["broken"] = Known == null ? null : Broken,
            ["rejected"] = Rejected,
            ["closest"] = Json.Number(Closest),
            ["active"] = IsActive,
            ["share"] = Json.Number(Share),
            ["broken_by"] = BrokenBy,
            ["on_front"] = OnFront,
            ["least_violation"] = Course?.DeepClone(),
        };
}
