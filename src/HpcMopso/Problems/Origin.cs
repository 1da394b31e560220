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

    /// <summary>It repeats a design that the run evaluates anyway.</summary>
    Repeat = 3,

    /// <summary>It is the problem's <see cref="Problem.Baseline"/>.</summary>
    Baseline = 4,
}
