using HpcMopso.Engine;
using HpcMopso.Engine.Ledger;
using HpcMopso.Memory;
using HpcMopso.Searches;
using HpcMopso.Storage.Version1;

namespace HpcMopso.Storage;

internal enum EntryKind : byte
{
    Version1Header = 1,
    Result = 2,
    Limits = 3,
    Version2Header = 4,
    Point = 5,
    Planning = 6,
    Handover = 7,
    Checked = 8,
    Header = 9,
    Given = 10,
    Forgotten = 11,
    AmendedResult = 12,
    Late = 13,
}

/// <summary>One record of a journal.</summary>
internal abstract record JournalEntry(EntryKind Kind)
{
    /// <summary>Whether it counts towards a <see cref="JournalMark"/>: whether it changes the run's state.</summary>
    public bool IsStep => Kind is not (EntryKind.Header or EntryKind.Limits);

    public static JournalEntry Read(StateCodec state) =>
        state.Read<EntryKind>() switch
        {
            EntryKind.Version1Header => HeaderEntry.ReadVersion1(state),
            EntryKind.Version2Header => HeaderEntry.ReadContent(state, version: 2),
            EntryKind.Header => HeaderEntry.ReadContent(state, version: 3),
            EntryKind.Result => ResultEntry.ReadContent(state, isAmended: false),
            EntryKind.AmendedResult => ResultEntry.ReadContent(state, isAmended: true),
            EntryKind.Given => new GivenEntry(RecordFormat.Read(state)),
            EntryKind.Forgotten => new ForgottenEntry(state.Array<long>([])),
            EntryKind.Late => new LateEntry(state.Read<long>()),
            EntryKind.Limits => LimitsEntry.Read(state),
            EntryKind.Point => new PointEntry(state.Read<long>(), state.Array<double>([])),
            EntryKind.Planning => new PlanningEntry(),
            EntryKind.Handover => new HandoverEntry(SearchStamp.Persist(state, default)),
            EntryKind.Checked => new CheckedEntry(state.Array<double>([])),
            var kind => throw new InvalidDataException(
                $"it has a record of kind {kind}, which is from a newer release"
            ),
        };

    public abstract void WriteContent(StateCodec state);
}

/// <summary>A step whose checksum is right, and whose content was not wanted.</summary>
internal sealed record SkippedEntry(EntryKind Kind) : JournalEntry(Kind)
{
    public override void WriteContent(StateCodec state) => throw new NotSupportedException();
}

/// <summary>Always first.</summary>
/// <param name="Run">The run's random id.</param>
/// <param name="Complete">
/// Whether every evaluation of the run follows, so that the journal can stand in for a lost checkpoint.
/// </param>
/// <param name="Definition">The run.</param>
/// <param name="Stamp">The search that it began under.</param>
internal sealed record HeaderEntry(long Run, bool Complete, RunDefinition Definition, SearchStamp Stamp)
    : JournalEntry(EntryKind.Header)
{
    public static HeaderEntry ReadContent(StateCodec state, int version) =>
        new(
            state.Read<long>(),
            state.Flag(false),
            DefinitionFormat.Read(state, version),
            SearchStamp.Persist(state, default)
        );

    public static HeaderEntry ReadVersion1(StateCodec state)
    {
        long run = state.Read<long>();
        bool complete = state.Flag(false);
        RunDefinition definition = Version1Definition.Read(state);
        return new HeaderEntry(run, complete, definition, Version1Definition.StampOf(definition));
    }

    public override void WriteContent(StateCodec state)
    {
        state.Value(Run);
        state.Flag(Complete);
        DefinitionFormat.Write(state, Definition);
        SearchStamp.Persist(state, Stamp);
    }
}

/// <summary>An evaluation, and how many points had been handed out when it came.</summary>
internal sealed record ResultEntry(long Issued, Evaluation Evaluation)
    : JournalEntry(Evaluation.IsAmended || Evaluation.Exclusion != null ? EntryKind.AmendedResult : EntryKind.Result)
{
    public static ResultEntry ReadContent(StateCodec state, bool isAmended)
    {
        long issued = state.Read<long>();
        var evaluation = new Evaluation(
            Id: state.Read<long>(),
            X: state.Array<double>([]),
            F: state.Array<double>([]),
            G: state.Array<double>([]),
            Seconds: state.Read<double>(),
            Failure: state.OptionalText(null)
        )
        {
            IsAmended = isAmended,
            Exclusion = isAmended ? state.OptionalText(null) : null,
        };
        return new ResultEntry(
            issued,
            state.AtEnd ? evaluation : evaluation with { Extras = Extra.Persist(state, []) }
        );
    }

    public override void WriteContent(StateCodec state)
    {
        state.Value(Issued);
        state.Value(Evaluation.Id);
        state.Array(Evaluation.X);
        state.Array(Evaluation.F);
        state.Array(Evaluation.G);
        state.Value(Evaluation.Seconds);
        state.Text(Evaluation.Failure);
        if (Kind == EntryKind.AmendedResult)
        {
            state.Text(Evaluation.Exclusion);
        }

        if (Evaluation.Extras.Count > 0)
        {
            Extra.Persist(state, Evaluation.Extras);
        }
    }
}

/// <summary>Rows that were added, or their results. Being one record, they are all there or none is.</summary>
internal sealed record GivenEntry(IReadOnlyList<Evaluation> Records) : JournalEntry(EntryKind.Given)
{
    public override void WriteContent(StateCodec state) => RecordFormat.Write(state, Records);
}

/// <summary>The records under these ids were withdrawn.</summary>
internal sealed record ForgottenEntry(long[] Ids) : JournalEntry(EntryKind.Forgotten)
{
    public override void WriteContent(StateCodec state) => state.Array(Ids);
}

/// <summary>The run went on without the results of the ids below this.</summary>
internal sealed record LateEntry(long End) : JournalEntry(EntryKind.Late)
{
    public override void WriteContent(StateCodec state) => state.Value(End);
}

/// <summary>The budget, the stall limit and the stall gain from here on; 0 for none.</summary>
internal sealed record LimitsEntry(long Evaluations, long Stall, double Gain = 0) : JournalEntry(EntryKind.Limits)
{
    public static LimitsEntry Of(Settings settings) =>
        new(settings.Evaluations ?? 0, settings.StallEvaluations ?? 0, settings.StallGain ?? 0);

    public static new LimitsEntry Read(StateCodec state) =>
        new(state.Read<long>(), state.Read<long>(), state.AtEnd ? 0 : state.Read<double>());

    public Settings Apply(Settings settings) =>
        settings with
        {
            Evaluations = Evaluations > 0 ? Evaluations : null,
            StallEvaluations = Stall > 0 ? Stall : null,
            StallGain = Stall > 0 && Gain > 0 ? Gain : null,
        };

    public override void WriteContent(StateCodec state)
    {
        state.Value(Evaluations);
        state.Value(Stall);
        state.Value(Gain);
    }
}

/// <summary>
/// A point was handed out. With these, outstanding points are known without the search that chose them.
/// </summary>
internal sealed record PointEntry(long Id, double[] X) : JournalEntry(EntryKind.Point)
{
    public override void WriteContent(StateCodec state)
    {
        state.Value(Id);
        state.Array(X);
    }
}

/// <summary>The search had begun on the next generation, and did not see the results that follow.</summary>
internal sealed record PlanningEntry() : JournalEntry(EntryKind.Planning)
{
    public override void WriteContent(StateCodec state) { }
}

/// <summary>What the precheck said of each point of a proposal. With these, a replay does not need it.</summary>
internal sealed record CheckedEntry(double[] Violations) : JournalEntry(EntryKind.Checked)
{
    public int Rejected => Violations.Count(violation => !Screening.Passes(violation));

    public override void WriteContent(StateCodec state) => state.Array(Violations);
}

/// <summary>A search took the run over. What follows cannot be replayed from what came before.</summary>
internal sealed record HandoverEntry(SearchStamp Stamp) : JournalEntry(EntryKind.Handover)
{
    public override void WriteContent(StateCodec state) => SearchStamp.Persist(state, Stamp);
}
