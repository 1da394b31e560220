namespace HpcMopso.Studies;

/// <summary>
/// Hears what a user should be told but is no error, such as how a table was read. It may be called from any thread.
/// </summary>
public interface IListener
{
    /// <summary>Takes one message, of one or more lines.</summary>
    void Say(string message);
}
