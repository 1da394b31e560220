namespace HpcMopso;

/// <summary>Who chose the point of an evaluation.</summary>
public enum Origin
{
    /// <summary>The run's search.</summary>
    Search = 0,

    /// <summary>The user: it is a start point, or a row that was added.</summary>
    Given = 1,

    /// <summary>Another run, from which it was taken with its result.</summary>
    Earlier = 2,
}
