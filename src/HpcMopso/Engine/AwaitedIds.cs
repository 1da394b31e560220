using HpcMopso.Problems;

namespace HpcMopso.Engine;

/// <summary>Refuses results that a run is not waiting for, and says why.</summary>
internal static class AwaitedIds
{
    public static void Require(RunState run, Inbox inbox, ReadOnlySpan<long> ids)
    {
        if (inbox.IsEmpty && run.Pending.AwaitsInOrder(ids))
        {
            return;
        }

        bool ascending = true;
        for (int i = 0; i < ids.Length; i++)
        {
            Require(run, inbox, ids[i]);
            ascending &= i == 0 || ids[i - 1] < ids[i];
        }

        if (ascending)
        {
            return;
        }

        var distinct = new HashSet<long>();
        foreach (long id in ids)
        {
            if (!distinct.Add(id))
            {
                throw Check.Error($"id {id} is listed twice");
            }
        }
    }

    public static void Require(RunState run, Inbox inbox, long id)
    {
        RequireKnown(run, id);
        if (run.Ledger.Given[id] is { IsUnfinished: true })
        {
            throw Mixed(id);
        }

        if (run.Pending.Awaiting(id) == null || inbox.Holds(id))
        {
            string orLost = run.LostIds > 0 ? ", or its point was lost with a part of the journal" : "";
            throw Check.Error($"the result of id {id} was already told{orLost}");
        }
    }

    public static ArgumentException Mixed(long id) =>
        Check.Error($"id {id}: tell the results of added rows and of the run's own points in separate calls");

    public static void RequireKnown(RunState run, long id)
    {
        if (id < 0 ? run.Ledger.Given[id] == null : id >= run.Pending.Issued)
        {
            throw Check.Error($"id {id} was never handed out");
        }
    }
}
