using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Noise;

/// <summary>
/// All that a noisy run knows: a row for each design, in the order of their first results, with a sample of each
/// output. The outputs are the minimised objectives and then the constraints. A design goes by its first result's id.
/// </summary>
internal sealed class Measurements(NativeHeap heap, Problem problem, int axes) : IObservations
{
    /// <summary>Beside a design's own scatter, the gauge counts as this many replicates.</summary>
    private const double GaugeWeight = 4;

    private readonly Constraint[] _constraints = [.. problem.Constraints];
    private readonly Rows<Entry> _entries = new(heap);
    private readonly Rows<double> _units = new(heap, axes);
    private readonly Rows<Sample> _samples = new(heap, problem.Objectives.Count + problem.Constraints.Count);
    private readonly Dictionary<ulong, int> _byKey = [];
    private readonly Dictionary<long, int> _byId = [];
    private readonly Rows<int> _bySlot = new(heap);
    private readonly double[] _outputs = new double[problem.Objectives.Count + problem.Constraints.Count];

    public int Count => _entries.Count;

    public int Objectives { get; } = problem.Objectives.Count;

    public int Outputs => _samples.Width;

    /// <summary>By output.</summary>
    public NoiseGauge[] Gauges { get; private set; } = NewGauges(problem);

    /// <summary>The results that were not the first of their design.</summary>
    public long Replicates { get; private set; }

    /// <summary>Whether any evaluation has succeeded.</summary>
    public bool HasResults { get; private set; }

    public bool HasSeenNoise => Array.Exists(Gauges, gauge => gauge.HasSeenNoise);

    /// <summary>A design with its means. It lasts until the next.</summary>
    public Observation this[int design] => Leaning(design, errors: 0);

    public long Id(int design) => _entries[design].Id;

    public ReadOnlySpan<double> Unit(int design) => _units.Row(design);

    public ReadOnlySpan<Sample> Samples(int design) => _samples.Row(design);

    /// <summary>Its evaluations that succeeded.</summary>
    public long Successes(int design) => _entries[design].Successes;

    /// <summary>Its evaluations, with those that failed.</summary>
    public long Tries(int design) => _entries[design].Tries;

    /// <summary>The design with a key, or −1.</summary>
    public int Find(ulong key) => _byKey.GetValueOrDefault(key, -1);

    /// <summary>The design that goes by an id, or −1.</summary>
    public int DesignOf(long id) => _byId.GetValueOrDefault(id, -1);

    /// <summary>The design of the archive's member in a slot.</summary>
    public int DesignIn(int slot) => _bySlot[slot];

    /// <summary>Notes that the archive has admitted a design.</summary>
    public void Seat(int design, int slot)
    {
        _bySlot.Resize(Math.Max(_bySlot.Count, slot + 1));
        _bySlot[slot] = design;
    }

    /// <summary>Takes one evaluation, and returns its design. A failure changes no mean.</summary>
    public int Add(ulong key, in Observation result)
    {
        int design = Find(key);
        Replicates += design >= 0 ? 1 : 0;
        design = design >= 0 ? design : Append(new Entry(result.Id, key, 0, 0), result.Unit);
        _entries[design].Tries++;
        if (result.Score.Failed)
        {
            return design;
        }

        HasResults = true;
        _entries[design].Successes++;
        Span<Sample> samples = _samples.Row(design);
        for (int output = 0; output < samples.Length; output++)
        {
            bool isObjective = output < Objectives;
            double value = isObjective ? result.Score.Objectives[output] : result.Constraints[output - Objectives];
            Gauges[output].Add(samples[output].Residual(value));
            samples[output] = samples[output].With(value);
        }

        return design;
    }

    /// <summary>
    /// A design with each mean made worse by some standard errors, or better by a negative number. It lasts until the
    /// next.
    /// </summary>
    public Observation Leaning(int design, double errors)
    {
        ReadOnlySpan<Sample> samples = _samples.Row(design);
        for (int output = 0; output < samples.Length; output++)
        {
            double mean = samples[output].Mean;
            double shift = errors == 0 || !double.IsFinite(mean) ? 0 : errors * RoughError(samples[output], output);
            _outputs[output] =
                output < Objectives ? mean + shift : Leaning(_constraints[output - Objectives], mean, shift);
        }

        var score = new Score(_outputs.AsSpan(0, Objectives), ViolationOf(_outputs));
        return new Observation(Id(design), Unit(design), score, _outputs.AsSpan(Objectives));
    }

    /// <summary>Of some values of the outputs. As for one evaluation, a broken limit excuses a missing value.</summary>
    public double ViolationOf(ReadOnlySpan<double> outputs)
    {
        bool isComplete = !Values.AnyNaN(outputs[..Objectives]);
        double sum = 0;
        for (int j = 0; j < _constraints.Length; j++)
        {
            double value = outputs[Objectives + j];
            sum += _constraints[j].Violation(value);
            isComplete &= !(double.IsNaN(value) && _constraints[j].HasLimit);
        }

        return isComplete || sum > 0 ? Math.Min(sum, Score.MostViolation) : Score.FailedViolation;
    }

    /// <summary>A table of some of its designs, which knows as much of the noise.</summary>
    public Measurements Copy(NativeHeap otherHeap, IEnumerable<int> designs)
    {
        var copy = new Measurements(otherHeap, problem, axes) { Replicates = Replicates, HasResults = HasResults };
        foreach (int design in designs)
        {
            Samples(design).CopyTo(copy._samples.Row(copy.Append(_entries[design], Unit(design))));
        }

        for (int output = 0; output < Outputs; output++)
        {
            Gauges[output].CopyTo(copy.Gauges[output]);
        }

        return copy;
    }

    public void Clear()
    {
        _entries.Clear();
        _units.Clear();
        _samples.Clear();
        Gauges = NewGauges(problem);
        Index();
    }

    public void Persist(StateCodec state)
    {
        _entries.Persist(state);
        _units.Persist(state);
        _samples.Persist(state);
        Array.ForEach(Gauges, gauge => gauge.Persist(state));
        if (state.Reading)
        {
            StateCodec.Require(_units.Count == Count && _samples.Count == Count, "the table of designs");
            Index();
        }
    }

    private static NoiseGauge[] NewGauges(Problem problem) =>
        [.. Enumerable.Range(0, problem.Objectives.Count + problem.Constraints.Count).Select(_ => new NoiseGauge())];

    /// <summary>
    /// Worse is towards the nearer limit. Some of a narrow band is always left, and nothing crosses it.
    /// </summary>
    private static double Leaning(Constraint limits, double mean, double shift)
    {
        if (shift == 0 || !limits.HasLimit)
        {
            return mean;
        }

        double halfWidth = (limits.Upper / 2) - (limits.Lower / 2) + limits.Tolerance;
        if (double.IsInfinity(halfWidth))
        {
            return double.IsFinite(limits.Upper) ? mean + shift : mean - shift;
        }

        double offset = mean - ((limits.Upper / 2) + (limits.Lower / 2));
        return mean + (double.CopySign(1, offset) * Math.Clamp(shift, -Math.Abs(offset), halfWidth / 2));
    }

    private double RoughError(Sample sample, int output)
    {
        double freedom = GaugeWeight + sample.Count - 1;
        double share = 1 / Math.Sqrt(freedom * sample.Count);
        return share * Sample.Hypot(Math.Sqrt(GaugeWeight) * Gauges[output].Deviation, sample.Scatter);
    }

    private int Append(Entry entry, ReadOnlySpan<double> unit)
    {
        int design = Count;
        _entries.Add(entry);
        _units.Resize(Count);
        _samples.Resize(Count);
        unit.CopyTo(_units.Row(design));
        _samples.Row(design).Fill(Sample.Empty);
        _byKey[entry.Key] = design;
        _byId[entry.Id] = design;
        return design;
    }

    private void Index()
    {
        _byKey.Clear();
        _byId.Clear();
        (Replicates, HasResults) = (0, false);
        for (int design = 0; design < Count; design++)
        {
            Entry entry = _entries[design];
            bool isNew = _byKey.TryAdd(entry.Key, design) && _byId.TryAdd(entry.Id, design);
            bool isCounted = entry.Tries > 0 && entry.Successes >= 0 && entry.Successes <= entry.Tries;
            StateCodec.Require(isNew && isCounted && Values.InUnitCube(Unit(design)), "a design");
            foreach (Sample sample in Samples(design))
            {
                StateCodec.Require(sample.IsSound, "a design's results");
            }

            Replicates += entry.Tries - 1;
            HasResults |= entry.Successes > 0;
        }
    }

    private record struct Entry(long Id, ulong Key, long Successes, long Tries);
}
