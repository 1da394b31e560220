namespace HpcMopso;

/// <summary>
/// Flight for choice variables, whose labels have no order to fly along. A particle keeps its label, or takes its personal
/// best's or its guide's, whichever term of equation 4 pulls hardest; turbulence draws any label. Meanwhile the axis is
/// parked in mid-range, where it limits no move.
/// </summary>
internal sealed class LabelFlight(NativeHeap heap, SearchSpace space)
{
    private const double Parked = 0.5;
    private readonly Rows<(double Next, double Best)> _labels = new(heap);

    public void Park(ParticleStore swarm, in Dynamics dynamics, RandomStream random)
    {
        _labels.Clear();
        foreach (int k in space.ChoiceAxes)
        {
            for (int n = 0; n < swarm.Count; n++)
            {
                double personal = dynamics.C1 * random.Uniform(), global = dynamics.C2 * random.Uniform();
                Columns source = Math.Max(personal, global) <= Math.Min(dynamics.Inertia, 0.5) ? swarm.Position : personal >= global ? swarm.PersonalBest : swarm.Guide;
                _labels.Add((random.Chance(dynamics.TurbulenceProbability) ? random.Uniform() : source[k, n], swarm.PersonalBest[k, n]));
                (swarm.Position[k, n], swarm.PersonalBest[k, n], swarm.Guide[k, n], swarm.Velocity[k, n]) = (Parked, Parked, Parked, 0);
            }
        }
    }

    public void Unpark(ParticleStore swarm)
    {
        int next = 0;
        foreach (int k in space.ChoiceAxes)
        {
            for (int n = 0; n < swarm.Count; n++)
            {
                (swarm.Position[k, n], swarm.PersonalBest[k, n]) = _labels[next++];
            }
        }
    }
}
