using System.Runtime.CompilerServices;
using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Problems;

namespace HpcMopso.Engine.Ledger;

/// <summary>
/// Gives points as the user sees them. Start points and points from a journal were not made in the unit cube, and the
/// way there and back can change their last bits, so they are passed on as they came.
/// </summary>
internal sealed class PointDecoder(SearchSpace space, WarmStart starts, GivenRecords given, int width)
{
    private readonly SortedDictionary<long, double[]> _verbatim = [];

    // By the hash of what a place in the cube decodes to: the design that it stands for, if that differs.
    private readonly Dictionary<ulong, double[]> _pins = [];

    // No id from here on is a start point or verbatim.
    private long _plainFrom = starts.EndId;

    /// <summary>The number of values in a point.</summary>
    public int Width => width;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Decode(long id, ReadOnlySpan<double> unit, Span<double> x)
    {
        if (id < _plainFrom && Verbatim(id) is { } point)
        {
            point.CopyTo(x);
        }
        else
        {
            space.Decode(unit, x);
            ApplyPin(x);
        }
    }

    /// <summary>Whether the point under an id was certainly made in the cube.</summary>
    public bool IsPlain(long id) => id >= _plainFrom;

    /// <summary>
    /// Makes a place give exactly this point under any id, so that its replicates are the same design.
    /// </summary>
    public void Pin(ReadOnlySpan<double> unit, double[] x)
    {
        double[] decoded = new double[width];
        space.Decode(unit, decoded);
        if (!decoded.AsSpan().SequenceEqual(x))
        {
            _pins.TryAdd(DesignKey.Hash(decoded), x);
        }
    }

    public void PersistPins(StateCodec state)
    {
        foreach (ulong key in state.Array([.. _pins.Keys.Order()]))
        {
            _pins[key] = state.Array(_pins.GetValueOrDefault(key, []));
            StateCodec.Require(_pins[key].Length == width && space.FaultOf(_pins[key]) == null, "a design's point");
        }
    }

    /// <summary>Rows with consecutive ids, as many as fit.</summary>
    public void DecodeRows(long firstId, Rows<double> units, int firstRow, Span<double> x)
    {
        space.DecodeRows(units.All[(firstRow * units.Width)..], x);
        for (int at = 0; _pins.Count > 0 && at < x.Length; at += width)
        {
            ApplyPin(x.Slice(at, width));
        }

        for (int row = 0; row * width < x.Length && firstId + row < _plainFrom; row++)
        {
            Verbatim(firstId + row)?.CopyTo(x[(row * width)..]);
        }
    }

    public double[] Decode(in Observation point) => Decode(point.Id, point.Unit);

    public double[] Decode(long id, ReadOnlySpan<double> unit)
    {
        double[] x = new double[width];
        Decode(id, unit, x);
        return x;
    }

    public void KeepVerbatim(long id, double[] x)
    {
        _verbatim[id] = x;
        _plainFrom = Math.Max(_plainFrom, id + 1);
    }

    /// <summary>Only the points that can still be asked for are written.</summary>
    public void Persist(StateCodec state, IEnumerable<long> idsInUse)
    {
        long[] ids = _verbatim.Count == 0 ? [] : [.. idsInUse.Where(_verbatim.ContainsKey).Distinct().Order()];
        foreach (long id in state.Array(ids))
        {
            double[] x = state.Array(state.Reading ? [] : _verbatim[id]);
            if (state.Reading)
            {
                space.Encode(x, new double[space.Axes], $"point {id}");
                KeepVerbatim(id, x);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ApplyPin(Span<double> x)
    {
        if (_pins.Count > 0 && _pins.TryGetValue(DesignKey.Hash(x[..width]), out double[]? point))
        {
            point.CopyTo(x);
        }
    }

    private double[]? Verbatim(long id) =>
        id < 0 ? given[id]?.X : _verbatim.GetValueOrDefault(id) ?? (id < starts.EndId ? starts[id].X : null);
}
