using HpcMopso.Memory;
using HpcMopso.Problems;
using HpcMopso.Simd;

namespace HpcMopso.Swarms;

/// <summary>
/// Flight for choice variables, whose labels have no order to fly along. A particle keeps its label, or takes its
/// personal best's or its guide's, whichever term of equation 4 pulls hardest; turbulence draws any label. Meanwhile
/// the axis is parked in mid-range, where it limits no move.
/// </summary>
internal sealed class LabelFlight(NativeHeap heap, SearchSpace space)
{
    private const double Parked = 0.5;

    /// <summary>Inertia counts for no more than this, or a label could never change.</summary>
    private const double MostInertia = 0.5;

    private readonly Rows<(double Next, double Best)> _labels = new(heap);

    public void Park(ParticleStore swarm, in Dynamics dynamics, RandomStream random)
    {
        _labels.Clear();
        foreach (int k in space.UnorderedAxes)
        {
            for (int n = 0; n < swarm.Count; n++)
            {
                Columns source = StrongestPull(swarm, dynamics, random);
                bool turbulent = random.Chance(dynamics.TurbulenceProbability);
                double next = turbulent ? random.Uniform() : source[k, n];
                _labels.Add((next, swarm.PersonalBest[k, n]));
                swarm.Position[k, n] = Parked;
                swarm.PersonalBest[k, n] = Parked;
                swarm.Guide[k, n] = Parked;
                swarm.Velocity[k, n] = 0;
            }
        }
    }

    public void Unpark(ParticleStore swarm)
    {
        int next = 0;
        foreach (int k in space.UnorderedAxes)
        {
            for (int n = 0; n < swarm.Count; n++)
            {
                (swarm.Position[k, n], swarm.PersonalBest[k, n]) = _labels[next++];
            }
        }
    }

    private static Columns StrongestPull(ParticleStore swarm, in Dynamics dynamics, RandomStream random)
    {
        double personal = dynamics.C1 * random.Uniform();
        double global = dynamics.C2 * random.Uniform();
        if (Math.Max(personal, global) <= Math.Min(dynamics.Inertia, MostInertia))
        {
            return swarm.Position;
        }

        return personal >= global ? swarm.PersonalBest : swarm.Guide;
    }
}
