using HpcMopso.Memory;

namespace HpcMopso.Engine.Ledger;

/// <summary>
/// The run's own results, in order of arrival. They are in memory if the user asks for that, and in the journal if
/// there is one. A run with neither only counts them.
/// </summary>
internal sealed class OwnRecords(Problem problem)
{
    // Those in memory are the records, and after them the plain ones.
    private readonly List<Evaluation> _records = [];
    private readonly PlainResults _plain = new(problem);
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
        Kept == InMemory ? Unpacked() : Unpacked().Concat(_journal!().Take(int.CreateSaturating(InJournal)));

    private int InMemory => _records.Count + _plain.Count;

    private long InJournal => Count - _countAtJournal;

    private long Kept => _journal == null ? InMemory : _beforeJournal + InJournal;

    /// <summary>Those in memory now. A plain one is taken to need no revision.</summary>
    public IReadOnlyList<Evaluation> Snapshot(Converter<Evaluation, Evaluation> revise) =>
        new HistorySnapshot(_records.ConvertAll(revise), _plain);

    /// <summary>Takes the record of a result that has just been counted.</summary>
    public void Keep(Evaluation result)
    {
        if (AreInMemory)
        {
            Unpacked().Add(result);
            KeepInMemory(MostInMemory);
        }
    }

    /// <summary>
    /// Takes one of some results that are nothing but numbers. They must be in memory, and have no journal.
    /// </summary>
    public void Keep(in Reports reports, int index, ReadOnlySpan<double> unit, RunLedger ledger)
    {
        _plain.Add(reports, index, unit, ledger);
        if (InMemory > MostInMemory)
        {
            KeepInMemory(most: 0);
        }
    }

    /// <summary>Keeps them in memory until there are more than this, and then drops them.</summary>
    public void KeepInMemory(long most)
    {
        bool fit = Kept <= most && most > 0;
        if (fit && InMemory < Kept)
        {
            Unpacked().AddRange([.. All.Skip(InMemory)]);
        }

        if (!fit)
        {
            _plain.Clear();
            _records.RemoveRange(_beforeJournal, _records.Count - _beforeJournal);
            _records.TrimExcess();
        }

        MostInMemory = fit ? most : 0;
    }

    /// <summary>From here on each result is in a journal before the run takes it.</summary>
    /// <param name="journal">Reads its results.</param>
    /// <param name="taken">How many of those the run has taken already. None of them is in memory.</param>
    public void AttachJournal(Func<IEnumerable<Evaluation>> journal, long taken)
    {
        _journal = journal;
        _beforeJournal = Unpacked().Count;
        _countAtJournal = Count - taken;
        KeepInMemory(MostInMemory);
    }

    /// <summary>For a journal that is about to hold all that are kept, from the first.</summary>
    public void MoveToJournal(List<Evaluation> journal)
    {
        Unpacked().Clear();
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
        RecordFormat.Write(state, besideJournal || !AreInMemory ? _records[.._beforeJournal] : Unpacked());
    }

    public void Read(StateCodec state)
    {
        MostInMemory = state.Read<long>();
        _records.AddRange(RecordFormat.Read(state));
        StateCodec.Require(MostInMemory >= 0 && _records.Count <= Count, "the history");
    }

    private List<Evaluation> Unpacked()
    {
        if (_plain.Count > 0)
        {
            _records.AddRange(_plain.Snapshot());
            _plain.Clear();
        }

        return _records;
    }
}
