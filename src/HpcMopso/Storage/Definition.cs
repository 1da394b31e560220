namespace HpcMopso;

/// <summary>All that is needed to begin a run again: its problem, resolved settings and start points.</summary>
internal sealed record Definition(Problem Problem, Settings Settings, IReadOnlyList<StartPoint> Starts)
{
    public static Definition Of(Engine engine) => new(engine.Problem, engine.Settings, engine.Planner.Starts.Points);

    /// <summary>Writes <paramref name="given"/>, or reads a definition if that is null.</summary>
    public static Definition Persist(StateCodec state, Definition? given)
    {
        var problem = new Problem(
            List(state, given?.Problem.Variables, v => PersistVariable(state, v)),
            List(state, given?.Problem.Objectives, o => new Objective(state.Text(o?.Name), state.Flag(o?.Maximize ?? false))),
            List(state, given?.Problem.Constraints, c => new Constraint(state.Text(c?.Name), state.Value(c?.Lower ?? 0), state.Value(c?.Upper ?? 0), state.Value(c?.Tolerance ?? 0))));
        Settings settings = PersistSettings(state, given?.Settings ?? new Settings());
        return new Definition(problem, settings, List(state, given?.Starts, s => PersistStart(state, s)));
    }

    public static Settings PersistLimits(StateCodec state, Settings settings) => settings with
    {
        Evaluations = state.Value(settings.Evaluations ?? 0) is > 0 and long budget ? budget : null,
        StallEvaluations = state.Value(settings.StallEvaluations ?? 0) is > 0 and long stall ? stall : null,
    };

    private static List<T> List<T>(StateCodec state, IReadOnlyList<T>? items, Func<T?, T> persist)
        where T : class
    {
        var list = new List<T>();
        for (int count = state.Length(items?.Count ?? 0, sizeof(int)); list.Count < count;)
        {
            list.Add(persist(items?[list.Count]));
        }

        return list;
    }

    private static Variable PersistVariable(StateCodec state, Variable? v)
    {
        string name = state.Text(v?.Name);
        var kind = (VariableKind)state.Index((int)(v?.Kind ?? 0), (int)VariableKind.Choice + 1);
        (double lower, double upper) = (state.Value(v?.Lower ?? 0), state.Value(v?.Upper ?? 0));
        return kind switch
        {
            VariableKind.Choice => Variable.Choice(name, List(state, v?.Labels, state.Text)),
            VariableKind.Integer => Variable.Integer(name, lower, upper),
            _ => Variable.Real(name, lower, upper, kind == VariableKind.Log),
        };
    }

    private static StartPoint PersistStart(StateCodec state, StartPoint? start) =>
        new(state.Array(start?.X ?? []), state.Array(start?.F ?? []) is { Length: > 0 } f ? f : null, state.Array(start?.G ?? []));

    private static Settings PersistSettings(StateCodec state, Settings s) => PersistLimits(state, s) with
    {
        Preset = state.Value(s.Preset),
        Seed = state.Value(s.Seed ?? 0),
        Asynchronous = state.Flag(s.Asynchronous),
        SwarmSize = state.Value(s.SwarmSize ?? 0),
        Guide = state.Value(s.Guide ?? 0),
        GuideExponent = state.Value(s.GuideExponent ?? 0),
        GuideThreshold = state.Value(s.GuideThreshold ?? 0),
        Boundary = state.Value(s.Boundary ?? 0),
        Inertia = state.Value(s.Inertia ?? 0),
        C1 = state.Value(s.C1 ?? 0),
        C2 = state.Value(s.C2 ?? 0),
        Constriction = state.Value(s.Constriction ?? 0),
        TurbulenceProbability = state.Value(s.TurbulenceProbability ?? 0),
        TurbulenceScale = state.Value(s.TurbulenceScale ?? 0),
    };
}
