namespace HpcMopso;

/// <summary>How a particle that would leave the bounds is kept inside them (section 5 of the paper).</summary>
public enum BoundaryRule
{
    /// <summary>Shrink the whole move, and the velocity, so that the particle lands on the bound.</summary>
    Shr = 0,

    /// <summary>Stop the coordinate at the bound and reflect its velocity.</summary>
    Trc = 1,

    /// <summary>Draw the coordinate's random terms again until it stays inside.</summary>
    Res = 2,

    /// <summary>Draw the coordinate between the particle and the bound, favouring the bound.</summary>
    Exp = 3,
}
