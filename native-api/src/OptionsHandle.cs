using System.Runtime.InteropServices;
using HpcMopso.Engine.Earlier;
using HpcMopso.Studies;

namespace HpcMopso.Native;

/// <summary>hpcmopso_options: settings and start points. A setter refuses a bad value at once.</summary>
internal sealed unsafe class OptionsHandle
{
    private static readonly nint[] s_keys =
    [
        .. Settings.Table.Select(setting => Marshal.StringToCoTaskMemUTF8(setting.Key)),
    ];

    private readonly List<(NamedTable Table, string[] Notices)> _tables = [];
    private bool _startsAreOptional;

    public Settings Settings { get; private set; } = new();

    public List<StartPoint> Starts { get; } = [];

    /// <summary>Nothing is matched, and nothing said, until a run reads them.</summary>
    public IEnumerable<StartPoint> StartsFor(Problem problem, IListener listener)
    {
        var matcher = new Matcher(problem);
        IEnumerable<StartPoint> Matched((NamedTable Table, string[] Notices) source)
        {
            Array.ForEach(source.Notices, listener.Say);
            return Table.StartsOf(source.Table, matcher, listener);
        }

        return Starts
            .Select(start => start with { IsOptional = _startsAreOptional })
            .Concat(_tables.SelectMany(Matched));
    }

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_options_create")]
    public static Status Create(nint* options) => Call.Create(options, () => new OptionsHandle());

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_options_destroy")]
    public static Status Destroy(nint options) => Call.Destroy<OptionsHandle>(options);

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_options_set")]
    public static Status SetByKey(nint options, byte* key, byte* value) =>
        Set(options, s => s.With(Args.Text(key, "key"), Args.Text(value, "value")));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_options_key")]
    public static Status Key(nint options, nuint index, nint* key, SettingType* type) =>
        Call.Read<OptionsHandle>(options, _ =>
        {
            bool exists = index < (nuint)s_keys.Length;
            Args.Put(key, exists ? s_keys[index] : 0);
            Args.Put(type, exists ? Settings.Table[(int)index].Type : default);
        });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_options_set_preset")]
    public static Status SetPreset(nint options, int value) => Set(options, s => s with { Preset = (Preset)value });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_options_set_seed")]
    public static Status SetSeed(nint options, ulong value) => Set(options, s => s with { Seed = value });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_options_set_evaluations")]
    public static Status SetEvaluations(nint options, long value) => Set(options, s => s with { Evaluations = value });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_options_set_stall_evaluations")]
    public static Status SetStallEvaluations(nint options, long value) =>
        Set(options, s => s with { StallEvaluations = value });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_options_set_asynchronous")]
    public static Status SetAsynchronous(nint options, int value) =>
        Set(options, s => s with { Asynchronous = value != 0 });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_options_set_swarm_size")]
    public static Status SetSwarmSize(nint options, nuint value) =>
        Set(options, s => s with { SwarmSize = Args.Size(value, "the swarm size", Limits.SwarmSize) });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_options_set_workers")]
    public static Status SetWorkers(nint options, nuint value) =>
        Set(options, s => s with { Workers = Math.Max(1, Args.Size(value, "the number of workers", Limits.Workers)) });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_options_set_guide")]
    public static Status SetGuide(nint options, int value) => Set(options, s => s with { Guide = (GuideRule)value });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_options_set_guide_exponent")]
    public static Status SetGuideExponent(nint options, double value) =>
        Set(options, s => s with { GuideExponent = value });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_options_set_guide_threshold")]
    public static Status SetGuideThreshold(nint options, nuint value) =>
        Set(options, s => s with { GuideThreshold = Args.Size(value, "the guide threshold") });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_options_set_boundary")]
    public static Status SetBoundary(nint options, int value) =>
        Set(options, s => s with { Boundary = (BoundaryRule)value });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_options_set_inertia")]
    public static Status SetInertia(nint options, double value) => Set(options, s => s with { Inertia = value });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_options_set_c1")]
    public static Status SetC1(nint options, double value) => Set(options, s => s with { C1 = value });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_options_set_c2")]
    public static Status SetC2(nint options, double value) => Set(options, s => s with { C2 = value });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_options_set_constriction")]
    public static Status SetConstriction(nint options, double value) =>
        Set(options, s => s with { Constriction = value });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_options_set_turbulence_probability")]
    public static Status SetTurbulenceProbability(nint options, double value) =>
        Set(options, s => s with { TurbulenceProbability = value });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_options_set_turbulence_scale")]
    public static Status SetTurbulenceScale(nint options, double value) =>
        Set(options, s => s with { TurbulenceScale = value });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_options_add_start")]
    public static Status AddStart(
        nint options,
        double* x,
        nuint xLength,
        double* f,
        nuint fLength,
        double* g,
        nuint gLength
    ) => Call.Write<OptionsHandle>(options, o =>
        {
            double[] point = Copy(x, xLength, "x", Limits.Variables);
            double[]? objectives = fLength == 0 ? null : Copy(f, fLength, "f", Limits.Objectives);
            o.Starts.Add(new StartPoint(point, objectives, Copy(g, gLength, "g", Limits.Constraints)));
        });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_options_set_starts_optional")]
    public static Status SetStartsOptional(nint options, int optional) =>
        Call.Write<OptionsHandle>(options, o => o._startsAreOptional = optional != 0);

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_options_add_earlier")]
    public static Status AddEarlier(nint options, nint earlier) =>
        Call.Write<OptionsHandle>(options, o =>
            Handles.Use<ResultHandle>(earlier, exclusive: false, h =>
                o._tables.Add((h.Stored.AsTable("the earlier run"), []))
            )
        );

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_options_add_table")]
    public static Status AddTable(nint options, nint table) =>
        Call.Write<OptionsHandle>(options, o =>
            Handles.Use<TableHandle>(table, exclusive: false, h =>
                o._tables.Add(
                    (h.Table with { Rows = [.. h.Table.Rows], Spellings = new(h.Table.Spellings) }, h.Notices)
                )
            )
        );

    private static double[] Copy(double* values, nuint length, string name, int most) =>
        Args.Span(values, (nuint)Args.Size(length, $"{name}_len", most), name).ToArray();

    private static Status Set(nint options, Func<Settings, Settings> change) => Call.Write<OptionsHandle>(options, o =>
        {
            Settings changed = change(o.Settings);
            changed.Resolve();
            o.Settings = changed;
        });
}
