using HpcMopso.Engine;
using HpcMopso.Memory;
using HpcMopso.Searches;

namespace HpcMopso.Storage.Version1;

/// <summary>A run's definition as version 1 of the checkpoint and of the journal hold it.</summary>
internal static class Version1Definition
{
    /// <summary>Version 1 names no search, and its searches were the first revisions.</summary>
    public static SearchStamp StampOf(RunDefinition definition) =>
        new(SearchStamp.NameOf(definition.Settings.Preset), 1);

    public static RunDefinition Read(StateCodec state)
    {
        List<Variable> variables = state.ReadList(() => ReadVariable(state));
        List<Objective> objectives = state.ReadList(() => new Objective(state.Text(null), state.Flag(false)));
        List<Constraint> constraints = state.ReadList(() =>
            new Constraint(state.Text(null), state.Read<double>(), state.Read<double>(), state.Read<double>())
        );
        var problem = new Problem(variables, objectives, constraints);
        Settings settings = ReadSettings(state);
        List<StartPoint> starts = state.ReadList(() => DefinitionFormat.ReadStart(state, version: 1));
        return new RunDefinition(problem, settings, starts) { UsesAllEvidence = false };
    }

    private static Variable ReadVariable(StateCodec state)
    {
        string name = state.Text(null);
        var kind = (VariableKind)state.Index(0, (int)VariableKind.Choice + 1);
        double lower = state.Read<double>();
        double upper = state.Read<double>();
        return kind switch
        {
            VariableKind.Choice => Variable.Choice(name, state.ReadList(() => state.Text(null))),
            VariableKind.Integer => Variable.Integer(name, lower, upper),
            _ => Variable.Real(name, lower, upper, log: kind == VariableKind.Log),
        };
    }

    private static Settings ReadSettings(StateCodec state)
    {
        Settings limited = new LimitsEntry(state.Read<long>(), state.Read<long>()).Apply(new Settings());
        Settings settings = limited with
        {
            Preset = state.Read<Preset>(),
            Seed = state.Read<ulong>(),
            Asynchronous = state.Flag(false),
            SwarmSize = state.Read<int>(),
            Guide = state.Read<GuideRule>(),
            GuideExponent = state.Read<double>(),
            GuideThreshold = state.Read<int>(),
            Boundary = state.Read<BoundaryRule>(),
            Inertia = state.Read<double>(),
            C1 = state.Read<double>(),
            C2 = state.Read<double>(),
            Constriction = state.Read<double>(),
            TurbulenceProbability = state.Read<double>(),
            TurbulenceScale = state.Read<double>(),
        };
        return settings.Resolve();
    }
}
