using HpcMopso.Memory;

namespace HpcMopso.Engine.Ledger;

/// <summary>
/// The run's own results, in order of arrival. They are in memory if the user asks for that, and in the journal if
/// there is one. A run with neither only counts them.
/// </summary>
internal sealed class OwnRecords
{
    private readonly List<Evaluation> _memory = [];
    private Func<IEnumerable<Evaluation>>? _journal;

    // The first rows in memory, which came before the journal began; and the count then.
    private int _beforeJournal;
    private long _countAtJournal;

    /// <summary>All that have come, whether they are kept or not.</summary>
    public long Count { get; set; }

    public long MostInMemory { get; private set; }

    public bool AreInMemory => MostInMemory > 0;

    /// <summary>Whether <see cref="All"/> lacks none, and will not lack the next.</summary>
    public bool AreWhole => (AreInMemory || _journal != null) && Kept == Count;

    /// <summary>Those that are kept.</summary>
    public IEnumerable<Evaluation> All =>
        Kept == _memory.Count ? _memory : _memory.Concat(_journal!().Take(int.CreateSaturating(InJournal)));

    private long InJournal => Count - _countAtJournal;

    private long Kept => _journal == null ? _memory.Count : _beforeJournal + InJournal;

    /// <summary>Takes the record of a result that has just been counted.</summary>
    public void Keep(Evaluation result)
    {
        if (AreInMemory)
        {
            _memory.Add(result);
            KeepInMemory(MostInMemory);
        }
    }

    /// <summary>Keeps them in memory until there are more than this, and then drops them.</summary>
    public void KeepInMemory(long most)
    {
        bool fit = Kept <= most && most > 0;
        if (fit && _memory.Count < Kept)
        {
            _memory.AddRange([.. All.Skip(_memory.Count)]);
        }

        if (!fit)
        {
            _memory.RemoveRange(_beforeJournal, _memory.Count - _beforeJournal);
            _memory.TrimExcess();
        }

        MostInMemory = fit ? most : 0;
    }

    /// <summary>From here on each result is in a journal before the run takes it.</summary>
    /// <param name="journal">Reads its results.</param>
    /// <param name="taken">How many of those the run has taken already. None of them is in memory.</param>
    public void AttachJournal(Func<IEnumerable<Evaluation>> journal, long taken)
    {
        _journal = journal;
        _beforeJournal = _memory.Count;
        _countAtJournal = Count - taken;
        KeepInMemory(MostInMemory);
    }

    /// <summary>For a journal that is about to hold all that are kept, from the first.</summary>
    public void MoveToJournal(List<Evaluation> journal)
    {
        _memory.Clear();
        AttachJournal(() => journal, journal.Count);
    }

    public void DetachJournal()
    {
        _journal = null;
        _beforeJournal = 0;
        KeepInMemory(MostInMemory);
    }

    /// <summary>Beside a journal, only those that it lacks are written.</summary>
    public void Write(StateCodec state, bool besideJournal)
    {
        state.Value(besideJournal ? 0 : MostInMemory);
        RecordFormat.Write(state, besideJournal || !AreInMemory ? _memory[.._beforeJournal] : _memory);
    }

    public void Read(StateCodec state)
    {
        MostInMemory = state.Read<long>();
        _memory.AddRange(RecordFormat.Read(state));
        StateCodec.Require(MostInMemory >= 0 && _memory.Count <= Count, "the history");
    }
}
