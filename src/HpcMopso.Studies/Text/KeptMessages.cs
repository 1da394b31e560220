namespace HpcMopso.Studies.Text;

/// <summary>Keeps messages for a caller that has no listener.</summary>
internal sealed class KeptMessages : IListener
{
    private readonly List<string> _messages = [];

    public string[] All
    {
        get
        {
            lock (_messages)
            {
                return [.. _messages];
            }
        }
    }

    public void Say(string message)
    {
        lock (_messages)
        {
            _messages.Add(message);
        }
    }
}
