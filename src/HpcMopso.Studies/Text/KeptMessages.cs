namespace HpcMopso.Studies.Text;

/// <summary>Keeps messages for a caller that has no listener.</summary>
internal sealed class KeptMessages : IListener
{
    private readonly List<string> _messages = [];

    public void Say(string message)
    {
        lock (_messages)
        {
            _messages.Add(message);
        }
    }

    /// <summary>Those that have come since the last call.</summary>
    public string[] Take()
    {
        lock (_messages)
        {
            string[] taken = [.. _messages];
            _messages.Clear();
            return taken;
        }
    }
}
