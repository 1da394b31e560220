namespace HpcMopso;

/// <summary>The largest sizes that are accepted. Anything larger is refused before memory is claimed.</summary>
public static class Limits
{
    /// <summary>Variables in a problem.</summary>
    public static int Variables => 100_000;

    /// <summary>Objectives in a problem or a front.</summary>
    public static int Objectives => 256;

    /// <summary>Constraints in a problem.</summary>
    public static int Constraints => 100_000;

    /// <summary>Linear constraints in a problem.</summary>
    public static int Linear => 2000;

    /// <summary>Linear constraints times variables.</summary>
    public static int LinearValues => 10_000_000;

    /// <summary>Extra outputs of one evaluation.</summary>
    public static int Extras => 10_000;

    /// <summary>Labels of one choice variable, and rows of one catalogue.</summary>
    public static int Choices => 1_000_000;

    /// <summary>Rows times columns of one catalogue.</summary>
    public static int CatalogueCells => 10_000_000;

    /// <summary>Particles in a swarm.</summary>
    public static int SwarmSize => 100_000;

    /// <summary>Particles times the total of variables, objectives and constraints.</summary>
    public static int SwarmValues => 100_000_000;

    /// <summary>
    /// Points that wait for results at one time in asynchronous mode; no more are handed out until some are told.
    /// </summary>
    public static int Outstanding => 1_000_000;

    /// <summary>Evaluation threads in one run.</summary>
    public static int Workers => 4096;
}
