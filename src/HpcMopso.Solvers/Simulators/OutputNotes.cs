using System.Collections.Concurrent;
using HpcMopso.Studies;

namespace HpcMopso.Solvers.Simulators;

/// <summary>What a session says only once about each output, whichever worker finds it.</summary>
internal sealed class OutputNotes
{
    private readonly ConcurrentDictionary<string, bool> _counted = [];
    private readonly ConcurrentDictionary<string, bool> _said = [];

    /// <summary>Whether some evaluation has counted all its matches, which takes the whole file.</summary>
    public bool WasCounted(string output) => _counted.ContainsKey(output);

    public void NoteCounted(string output) => _counted[output] = true;

    /// <summary>It passes on the first message about an output.</summary>
    public IListener About(string output, IListener listener) => new Once(_said, output, listener);

    private sealed class Once(ConcurrentDictionary<string, bool> said, string output, IListener listener) : IListener
    {
        public void Say(string message)
        {
            if (said.TryAdd(output, true))
            {
                listener.Say(message);
            }
        }
    }
}
