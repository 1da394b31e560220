using HpcMopso.Memory;

namespace HpcMopso.Engine.Ledger;

/// <summary>Whole records in a checkpoint or a journal.</summary>
internal static class RecordFormat
{
    public static void Write(StateCodec state, IReadOnlyCollection<Evaluation> records)
    {
        state.Value(records.Count);
        foreach (Evaluation record in records)
        {
            state.Value(record.Id);
            state.Array(record.X);
            state.Array(record.F);
            state.Array(record.G);
            state.Value(record.Seconds);
            state.Text(record.Failure);
            Extra.Persist(state, record.Extras);
            state.Value((byte)record.Origin);
            state.Flag(record.IsUnfinished);
            state.Text(record.Exclusion);
        }
    }

    public static List<Evaluation> Read(StateCodec state) => state.ReadList(() => ReadRecord(state));

    public static Origin ReadOrigin(StateCodec state)
    {
        var origin = (Origin)state.Read<byte>();
        StateCodec.Require(Enum.IsDefined(origin), "an origin");
        return origin;
    }

    private static Evaluation ReadRecord(StateCodec state) =>
        new(
            Id: state.Read<long>(),
            X: state.Array<double>([]),
            F: state.Array<double>([]),
            G: state.Array<double>([]),
            Seconds: state.Read<double>(),
            Failure: state.OptionalText(null)
        )
        {
            Extras = Extra.Persist(state, []),
            Origin = ReadOrigin(state),
            State = state.Flag(false) ? EvaluationState.Pending : EvaluationState.Done,
            Exclusion = state.OptionalText(null),
        };
}
