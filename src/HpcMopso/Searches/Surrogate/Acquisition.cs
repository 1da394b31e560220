using HpcMopso.Memory;
using HpcMopso.Models;
using HpcMopso.Searches.Default;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Surrogate;

/// <summary>
/// Finds the point with the largest expected gain in hypervolume, times its chance of being feasible.
/// </summary>
internal sealed class Acquisition(SearchContext run, Evidence evidence, Niches? niches)
{
    private const int MostPoints = 160;
    private const int PointsKeptForHints = 40;

    /// <summary>The models are tuned again once the history has grown by one part in this many.</summary>
    private const int TuningParts = 10;

    /// <summary>Deviations are narrowed by this, which makes up for the heavy tail of <see cref="Odds"/>.</summary>
    private const double Narrowing = 0.8;

    /// <summary>
    /// Under conditions this share of the turns improves a neglected branch's own front, however far behind that is.
    /// Since those explore, the other turns go more by the means.
    /// </summary>
    private const double BranchShare = 0.25;
    private const double NarrowingBesideBranches = 0.3;

    /// <summary>
    /// Noise hides what a model lacks, so there the narrowing is drawn anew, and is often a widening.
    /// </summary>
    private const double LeastNoisyNarrowing = 0.4;
    private const double MostNoisyNarrowing = 3;

    /// <summary>
    /// A replicate also shows the noise, and makes a member surer. So it need have only this much merit.
    /// </summary>
    private const double ReplicateBar = 0.8;

    /// <summary>
    /// Once the models hold only the results near one member, this share of the turns looks only at the front there, in
    /// a box round some neighbours for each objective. That resolves the small gains that are left.
    /// </summary>
    private const double CloseUpShare = 0.5;
    private const int Neighbours = 8;
    private const double CloseUpNarrowing = 0.5;

    /// <summary>This share of the turns trusts a stepped objective's floor. The others look for a lower step.</summary>
    private const double FloorShare = 0.75;

    private static readonly Margins s_overall = new(Spread: 1, 0.03, MostBelow: 1, 0.15, MostAbove: 6);
    private static readonly Margins s_closeUp = new(Spread: 0.1, 0.03, MostBelow: 0.5, 0.05, MostAbove: 0.5);

    private readonly Forecast _forecast = new(run, MostPoints);
    private readonly OpenRegion _region = new(run.Objectives);
    private readonly Climb _climb = new(run.Space, run.Random);
    private readonly double[] _means = new double[GaussianProcess.Group * run.Objectives];
    private readonly double[] _deviations = new double[GaussianProcess.Group * run.Objectives];

    // The runners-up of the last searches, which often win the next.
    private readonly Ring<double> _runnersUp = new(run.Heap, 8, run.Space.Axes);
    private int _tunedAt;
    private NoisyFront? _noisyFront;

    // Since the last fit: the members' objectives and those that the models expect; and the points to search from.
    private List<double[]> _front = [];
    private List<double[]> _starts = [];
    private List<double[]> _repeatable = [];
    private readonly List<(int[] Branches, double[] Objectives)> _assumed = [];
    private int _members;
    private bool _isCloseUp;

    // For the present search: whether there is a front to gain on, and what the deviations are narrowed by.
    private bool _hasFront;
    private double _narrowing;

    /// <inheritdoc cref="Forecast.Skill"/>
    public double Skill => _forecast.Skill(hasFront: _members > 0);

    /// <summary>Fits the models: to all the results, or once there are many, to those near a point.</summary>
    public void Study(double[] focus)
    {
        _noisyFront ??= run.Measurements == null ? null : new NoisyFront(run, evidence, _forecast);
        int[] rows = evidence.RowsNear(focus, MostPoints - Math.Min(evidence.Hints.Length, PointsKeptForHints));
        Hint[] hints = evidence.HintsNear(focus, MostPoints - rows.Length);
        bool tune = evidence.Count >= _tunedAt + Math.Max(1, _tunedAt / TuningParts);
        _tunedAt = tune ? evidence.Count : _tunedAt;
        _forecast.Fit(rows, hints, evidence.Rejected, tune);
        int neighbours = Neighbours * run.Objectives;
        bool isLocal = rows.Length < run.History.Count && run.Archive.Count > neighbours && _noisyFront == null;
        _isCloseUp = isLocal && run.Random.Chance(CloseUpShare);
        int[] members = _isCloseUp ? evidence.MembersNear(focus) : evidence.Members();
        _front = [.. members.Select(slot => run.Archive.Objectives(slot).ToArray())];
        _starts = _isCloseUp
            ? [.. members[..neighbours].Select(slot => run.Archive.Unit(slot).ToArray())]
            : evidence.Starts(rows);
        if (_noisyFront != null)
        {
            (_front, _repeatable) = _noisyFront.Among(rows);
            _starts = _repeatable.Count > 0 ? [.. _repeatable] : _starts;
        }

        if (_front.Count == 0)
        {
            _front = evidence.FrontAmong(hints);
            Hint[] best = Array.FindAll(hints, hint => _front.Contains(hint.Objectives));
            _starts.AddRange((best.Length + _starts.Count > 0 ? best : hints).Select(evidence.Inside));
        }

        _members = _isCloseUp ? neighbours : _front.Count;

        // Where a model smooths a member to its advantage, going there again would seem to gain.
        if (_noisyFront == null && members.Length > 0)
        {
            _front.AddRange(_starts.ConvertAll(unit => _forecast.Expected(unit, otherwise: _front[0])));
        }

        _assumed.Clear();
    }

    /// <summary>Allows for a point that is pending, as if it had turned out as predicted.</summary>
    public void Assume(ReadOnlySpan<double> unit)
    {
        if (_front.Count > 0 && _forecast.IsLikelyFeasible(unit))
        {
            _front.Add(_forecast.Expected(unit, otherwise: _front[0]));
            _assumed.Add((run.Space.Branches?.TakenBy(unit).ToArray() ?? [], _front[^1]));
        }

        _forecast.Assume(unit);
    }

    /// <summary>False if no candidate lay within the linear constraints.</summary>
    public bool Maximize(Span<double> unit, out bool isReplicate)
    {
        isReplicate = false;
        if (niches is { Count: > 0 } && run.Random.Chance(BranchShare) && ImproveBranch(niches) is [var found, ..])
        {
            found.CopyTo(unit);
            return true;
        }

        double narrowing =
            _noisyFront is { IsNoisy: true } ? Between(LeastNoisyNarrowing, MostNoisyNarrowing)
            : niches != null ? NarrowingBesideBranches
            : _isCloseUp ? CloseUpNarrowing
            : Narrowing;
        Aim(_front, _members, narrowing, _isCloseUp);
        IEnumerable<double[]> runnersUp = Enumerable
            .Range(0, _runnersUp.Count)
            .Select(i => _runnersUp.Row(i).ToArray());
        List<double[]> best = _climb.Best(Merits, [.. _starts, .. runnersUp]);
        if (best.Count == 0)
        {
            return false;
        }

        double[]? again = _repeatable.MaxBy(MeritOf);
        isReplicate = again != null && MeritOf(again) > ReplicateBar * MeritOf(best[0]);
        (isReplicate ? again! : best[0]).CopyTo(unit);
        best[^1].CopyTo(_runnersUp.Push());
        return true;
    }

    public void Persist(StateCodec state)
    {
        _tunedAt = state.Value(_tunedAt);
        _forecast.Persist(state);
        _runnersUp.Persist(state);
        StateCodec.Require(Values.InUnitCube(_runnersUp.All), "a runner-up");
    }

    private double MeritOf(double[] unit)
    {
        Span<double> merit = [0];
        Merits(unit, bar: 0, merit);
        return merit[0];
    }

    private List<double[]> ImproveBranch(Niches all)
    {
        int branch = all.AnyNeglected();
        int[] rows = [.. all.RowsOf(branch)];
        List<double[]> front =
        [
            .. rows.Where(row => all[row].Score.Feasible).Select(row => all[row].Score.Objectives.ToArray()),
        ];
        int members = front.Count;
        front.AddRange(
            members == 0 ? [] : _assumed.Where(own => own.Branches.Contains(branch)).Select(own => own.Objectives)
        );
        Aim(front, members, Narrowing, isCloseUp: false);
        return _climb.Best(Merits, [.. rows.Select(row => all[row].Unit.ToArray())], branch);
    }

    /// <summary>Takes the front to gain on: the members that frame it, and then other points.</summary>
    private void Aim(List<double[]> front, int members, double narrowing, bool isCloseUp)
    {
        (_hasFront, _narrowing) = (front.Count > 0, narrowing);
        if (_hasFront)
        {
            SampleRegion(front, members, isCloseUp);
        }
    }

    /// <summary>
    /// The box is drawn anew each time: in ranges of the front, from close round it to far enough to find more of it.
    /// </summary>
    private void SampleRegion(List<double[]> front, int members, bool isCloseUp)
    {
        double[] spreads = Array.ConvertAll(_forecast.Objectives, model => model.IsReady ? model.Warp.Unit : 1);
        Margins margins = isCloseUp ? s_closeUp : s_overall;
        Dense.Scale(spreads, margins.Spread);
        Frame frame = Frame.Of(front[..members], spreads);
        frame = _noisyFront?.Widened(frame) ?? frame;
        double below = Between(margins.LeastBelow, margins.MostBelow);
        double above = Between(margins.LeastAbove, margins.MostAbove);
        _region.Sample(front.ConvertAll(f => f.Select(frame.Scaled).ToArray()), -below, 1 + above, run.Random);
        foreach ((int d, Regression model) in _forecast.Objectives.Index())
        {
            bool isTrusted = model.HasFloor() && (!model.IsStepped() || run.Random.Chance(FloorShare));
            double floor = isTrusted ? model.Warp.Origin : double.NegativeInfinity;
            double Level(double value) => value < floor ? double.NegativeInfinity : model.Warp.Of(value);
            _region.Map(d, place => model.IsReady ? Level(frame.Raw(place, d)) : place);
        }
    }

    private double Between(double least, double most) => least * PortableMath.Pow(most / least, run.Random.Uniform());

    private void Merits(ReadOnlySpan<double> units, double bar, Span<double> merits)
    {
        merits.Fill(1);
        for (int first = 0; first < merits.Length && _hasFront; first += GaussianProcess.Group)
        {
            int count = Math.Min(GaussianProcess.Group, merits.Length - first);
            Gains(units[(first * run.Space.Axes)..], bar, merits.Slice(first, count));
        }

        _forecast.Discount(units, bar, merits);
    }

    private void Gains(ReadOnlySpan<double> group, double bar, Span<double> gains)
    {
        int m = run.Objectives;
        _forecast.Predict(group, _means.AsSpan(0, gains.Length * m), _deviations);
        _forecast.KeepLearnable(_deviations.AsSpan(0, gains.Length * m));
        Dense.Scale(_deviations, _narrowing);
        for (int i = 0; i < gains.Length; i++)
        {
            gains[i] = _region.Gain(_means.AsSpan(i * m, m), _deviations.AsSpan(i * m, m), bar);
        }
    }

    /// <summary>
    /// How far the box passes the front, in its ranges; and the share of the values' spread that frames it.
    /// </summary>
    private sealed record Margins(
        double Spread,
        double LeastBelow,
        double MostBelow,
        double LeastAbove,
        double MostAbove
    );
}
