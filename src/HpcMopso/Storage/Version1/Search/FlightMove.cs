using HpcMopso.Memory;
using HpcMopso.Searches;
using HpcMopso.Swarms;

namespace HpcMopso.Storage.Version1.Search;

/// <summary>
/// The paper's equations 3 and 4. The particles whose turn it is are gathered into lanes, and fly together.
/// </summary>
internal sealed class FlightMove(MoveContext context) : Move(context)
{
    /// <summary>It comes first in the search's list of moves.</summary>
    public const int Index = 0;

    private readonly GuidedFlight _flight = context.Run.NewFlight();
    private readonly ParticleStore _allLanes = new(context.Run.Heap, context.Run.SwarmSize, context.Run.Space.Axes);

    // The flyers mostly fit in one bundle, and its columns then lie together in the cache.
    private readonly ParticleStore _oneBundle = new(context.Run.Heap, Columns.Bundle, context.Run.Space.Axes);
    private readonly Scores _scores = new(context.Run.Heap, context.Run.SwarmSize, context.Run.Objectives);

    /// <summary>The particles that fly in this generation.</summary>
    public Rows<int> Flyers { get; } = new(context.Run.Heap);

    /// <summary>Writes where each flyer goes to its row.</summary>
    public void Fly(Proposal proposal)
    {
        if (Flyers.Count == 0)
        {
            return;
        }

        ParticleRows particles = Context.Particles;
        ParticleStore lanes = Flyers.Count <= Columns.Bundle ? _oneBundle : _allLanes;
        lanes.Count = Flyers.Count;
        for (int lane = 0; lane < Flyers.Count; lane++)
        {
            int n = Flyers[lane];
            Rows<double> bests = particles.HasBest(n) ? particles.PersonalBest : particles.Position;
            lanes.Position.Write(lane, particles.Position.Row(n));
            lanes.Velocity.Write(lane, particles.Velocity.Row(n));
            lanes.PersonalBest.Write(lane, bests.Row(n));
            _scores[lane] = particles.Scores[n];
        }

        _flight.Fly(lanes, _scores, Random);
        for (int lane = 0; lane < Flyers.Count; lane++)
        {
            lanes.Position.Read(lane, proposal[Flyers[lane]]);
            lanes.Velocity.Read(lane, particles.Velocity.Row(Flyers[lane]));
        }
    }
}
