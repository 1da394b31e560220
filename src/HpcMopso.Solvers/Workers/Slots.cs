namespace HpcMopso.Solvers.Workers;

/// <summary>
/// The places for tasks that run at once. A design has a task for each case, so a new one is only begun while some
/// place is not spoken for.
/// </summary>
internal sealed class Slots(int count)
{
    private readonly object _gate = new();
    private readonly bool[] _isTaken = new bool[count];

    // The tasks that run, wait or are about to be made.
    private int _booked;

    public void Book(int tasks, bool waitsForRoom)
    {
        lock (_gate)
        {
            while (waitsForRoom && _booked >= count)
            {
                Monitor.Wait(_gate);
            }

            _booked += tasks;
        }
    }

    public void Unbook(int tasks)
    {
        lock (_gate)
        {
            _booked -= tasks;
            Monitor.PulseAll(_gate);
        }
    }

    /// <summary>Waits for a place for a booked task, and returns its number.</summary>
    public int Take(int preferred)
    {
        lock (_gate)
        {
            int slot;
            while ((slot = _isTaken[preferred] ? Array.IndexOf(_isTaken, false) : preferred) < 0)
            {
                Monitor.Wait(_gate);
            }

            _isTaken[slot] = true;
            return slot;
        }
    }

    /// <summary>When its task is over.</summary>
    public void Leave(int slot)
    {
        lock (_gate)
        {
            _isTaken[slot] = false;
            Unbook(tasks: 1);
        }
    }
}
