using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Searches.Default;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Surrogate;

/// <summary>Names a point of a <see cref="SwarmSupply"/>. The default names none.</summary>
/// <param name="Batch">One more than the slot of its proposal.</param>
/// <param name="Row">Its row there.</param>
internal readonly record struct Ticket(int Batch, int Row)
{
    /// <summary>It names none either, and says that the point is a replicate.</summary>
    public static Ticket Replicate => new(0, 1);
}

/// <summary>Decides which of some points, row-major, are worth evaluating.</summary>
internal delegate void Screen(ReadOnlySpan<double> units, Span<bool> promising);

/// <summary>The default search's points one at a time, whatever the size of the run's own generations.</summary>
internal sealed class SwarmSupply
{
    public const int Size = 20;
    private readonly SearchContext _run;
    private readonly DefaultSearch _search;
    private readonly List<Proposal> _batches = [];

    // By batch: its points that are pending, or that have not been given out yet.
    private readonly Rows<int> _open;

    // The rows of the present batch that are still to be given out, the next one last.
    private readonly Rows<int> _waiting;
    private int _present;
    private int _age;

    public SwarmSupply(SearchContext run)
    {
        _run = run with { Settings = run.Settings with { SwarmSize = Size } };
        _search = new DefaultSearch(_run, leaders: (own, swarm) => new ContributionLeaders(own, swarm));
        _open = new Rows<int>(run.Heap);
        _waiting = new Rows<int>(run.Heap);
    }

    /// <inheritdoc cref="DefaultSearch.Niches"/>
    public Niches? Niches => _search.Niches;

    /// <summary>Points that explore, and at least one in each batch, pass the screen unasked.</summary>
    public Ticket Next(Span<double> unit, Screen? screen)
    {
        // Points that have waited for long come from leaders that are out of date.
        if (_waiting.Count == 0 || _age > Size)
        {
            Refill(screen);
        }

        int row = _waiting[_waiting.Count - 1];
        _waiting.Resize(_waiting.Count - 1);
        _batches[_present][row].CopyTo(unit);
        return new Ticket(_present + 1, row);
    }

    public void Learn(Ticket ticket, in Observation result, Admission admission)
    {
        _age = Math.Min(_age + 1, Size + 1);
        if (ticket.Batch == 0)
        {
            _search.Learn(result, admission);
            return;
        }

        _open[ticket.Batch - 1]--;
        _search.Learn(_batches[ticket.Batch - 1], ticket.Row, result, admission);
    }

    public bool Repeats(Ticket ticket) =>
        ticket.Batch == 0 ? ticket == Ticket.Replicate : _search.Repeats(_batches[ticket.Batch - 1], ticket.Row);

    public bool Knows(Ticket ticket) =>
        ticket == default
        || ticket == Ticket.Replicate
        || (ticket.Batch > 0 && ticket.Batch <= _batches.Count && ticket.Row is >= 0 and < Size);

    public void Persist(StateCodec state)
    {
        _age = state.Value(_age);
        _open.Persist(state);
        _waiting.Persist(state);
        _present = state.Index(_present, Math.Max(1, _open.Count));
        StateCodec.Require(
            !_waiting.All.ContainsAnyExceptInRange(0, Size - 1) && (_open.Count > 0 || _waiting.Count == 0),
            "the swarm's points"
        );
        while (_batches.Count < _open.Count)
        {
            AddBatch();
        }

        if (_batches.Count > 0)
        {
            state.Items(_batches[_present].Units.All);
            StateCodec.Require(Values.InUnitCube(_batches[_present].Units.All), "the swarm's points");
        }

        _search.Persist(state, _batches);
    }

    private void AddBatch()
    {
        _batches.Add(new Proposal(_run.Heap, _run.Space.Axes, _batches.Count, Size));
        _batches[^1].Units.Filled(Size);
    }

    private void Refill(Screen? screen)
    {
        if (_waiting.Count > 0)
        {
            _open[_present] -= _waiting.Count;
        }

        if (!_open.All.Contains(0))
        {
            _open.Add(0);
            AddBatch();
        }

        _present = _open.All.IndexOf(0);
        Proposal batch = _batches[_present];
        _search.Propose(batch);
        Span<bool> promising = stackalloc bool[Size];
        promising.Fill(true);
        screen?.Invoke(batch.Units.All, promising);
        _waiting.Clear();
        for (int row = Size - 1; row >= 0; row--)
        {
            if (promising[row] || _search.Explores(batch, row) || (row == 0 && _waiting.Count == 0))
            {
                _waiting.Add(row);
            }
        }

        _open[_present] = _waiting.Count;
        _age = 0;
    }
}
