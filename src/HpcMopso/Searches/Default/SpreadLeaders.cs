using System.Runtime.CompilerServices;
using HpcMopso.Archives;
using HpcMopso.Memory;

namespace HpcMopso.Searches.Default;

/// <summary>
/// Leaders that also see to the archive as a whole. Ranks follow the members, and so favour where these are dense; some
/// leaders are therefore chosen for being remote in the variables. And with many objectives old members are seldom
/// evicted, however poor, so a random leader is mostly one that has evicted another lately.
/// </summary>
internal class SpreadLeaders(SearchContext run) : Leaders(run.Heap, run.Objectives, run.Archive, run.Random)
{
    private const double VeteranChance = 0.7;
    private const int LeastMembers = 16;

    /// <summary>From here on all that is left is to fill the front in, and a panel is not worth its time.</summary>
    private const int VastArchive = 8000;

    // With more objectives, a remote member is more often just a poor one.
    private readonly double _remoteChance = 0.6 / Math.Max(2, run.Objectives);
    private readonly long _warmUp = Momentum.WarmUp(run.Space);
    private readonly Ring<Winner> _veterans = new(run.Heap, 256);
    private readonly RemotePicker _remote = new(run);
    private readonly MemberFeed _feed = new(run.Heap, run.Archive, run.Random);
    private long _choices;

    private bool IsVast
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Archive.Count >= VastArchive;
    }

    public override void Learn(long id, ReadOnlySpan<double> f, Admission admission)
    {
        if (IsVast)
        {
            Unseat();
        }
        else
        {
            base.Learn(id, f, admission);
        }

        if (admission.Evicted > 0)
        {
            _veterans.Push()[0] = new Winner(id, admission.Slot);
        }
    }

    public override void Refresh()
    {
        if (!IsVast)
        {
            base.Refresh();
        }
    }

    public override int Choose(bool mayBeWinner)
    {
        _choices++;
        bool mayBeRemote = _choices > _warmUp && Archive.Count > LeastMembers;
        if (mayBeRemote && Random.Chance(_remoteChance))
        {
            return _remote.Pick(_feed);
        }

        return IsVast ? AnyMember() : base.Choose(mayBeWinner);
    }

    public override void Persist(StateCodec state)
    {
        base.Persist(state);
        Persist(state, _veterans);
        _choices = state.Value(_choices);
        _remote.Persist(state);
        _feed.Persist(state);
    }

    public override int Draw() => _feed.Next();

    protected override int AnyMember()
    {
        if (_veterans.Count == 0 || !Random.Chance(VeteranChance))
        {
            return Draw();
        }

        Winner veteran = Random.Any(_veterans);
        return Archive.Holds((int)veteran.Slot, veteran.Id) ? (int)veteran.Slot : Draw();
    }
}
