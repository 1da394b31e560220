using HpcMopso.Memory;
using HpcMopso.Problems;

namespace HpcMopso.Engine.Ledger;

/// <summary>The extra outputs of the points that may still be shown: members, and those that are pending.</summary>
internal sealed class ExtraOutputs(Problem problem, GivenRecords given)
{
    private const int LeastSweep = 1024;
    private readonly Dictionary<long, IReadOnlyList<Extra>> _byId = [];
    private HashSet<string>? _takenNames;
    private int _sweepAt = LeastSweep;

    public bool HasOwn => _byId.Count > 0;

    public bool IsEmpty => !HasOwn && Array.TrueForAll(given.All, record => record.Extras.Count == 0);

    public bool NeedsSweep => _byId.Count >= _sweepAt;

    public IReadOnlyList<Extra> this[long id] => _byId.GetValueOrDefault(id) ?? (id < 0 ? given[id]!.Extras : []);

    /// <summary>A copy of extras that are fit to be columns beside the problem's.</summary>
    public Extra[] Checked(IEnumerable<Extra> extras)
    {
        _takenNames ??= [.. problem.Names];
        Extra[] all = [.. extras.Take(Limits.Extras + 1)];
        Check.Range("the number of extra outputs", all.Length, 0, Limits.Extras);
        var seen = new HashSet<string>();
        foreach (Extra extra in all)
        {
            if (_takenNames.Contains(Check.Name(extra.Name, "extra output")) || !seen.Add(extra.Name))
            {
                throw Check.Error($"the name '{extra.Name}' of an extra output is already in use");
            }
        }

        return all;
    }

    public void Keep(long id, IReadOnlyList<Extra> extras)
    {
        if (extras.Count > 0)
        {
            _byId[id] = extras;
        }
        else
        {
            _byId.Remove(id);
        }
    }

    /// <summary>
    /// Takes those of a design's latest result. Its numbers become means, and its texts stay the first.
    /// </summary>
    public void Pool(long id, IReadOnlyList<Extra> latest, long results)
    {
        Extra Pooled(Extra before)
        {
            Extra? now = latest.FirstOrDefault(extra => extra.Name == before.Name);
            double step = ((now?.Number ?? double.NaN) - before.Number) / results;
            return double.IsFinite(step) ? before with { Number = before.Number + step } : before;
        }

        _byId[id] = results == 1 ? latest : [.. this[id].Select(Pooled).UnionBy(latest, extra => extra.Name)];
    }

    public void Sweep(IEnumerable<long> idsInUse)
    {
        var inUse = idsInUse.ToHashSet();
        _byId.Keys.Where(id => !inUse.Contains(id)).ToList().ForEach(id => _byId.Remove(id));
        _sweepAt = LeastSweep + (2 * Math.Max(_byId.Count, inUse.Count));
    }

    public void Persist(StateCodec state, IEnumerable<long> idsInUse)
    {
        long[] ids = _byId.Count == 0 ? [] : [.. idsInUse.Where(_byId.ContainsKey).Distinct().Order()];
        foreach (long id in state.Array(ids))
        {
            _byId[id] = Extra.Persist(state, _byId.GetValueOrDefault(id, []));
        }
    }
}
