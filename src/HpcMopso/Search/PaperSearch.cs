namespace HpcMopso;

/// <summary>Algorithm 1 of Alvarez-Benitez, Everson and Fieldsend (2005). Lines 10 to 14, evaluation and the archive, are the engine's.</summary>
internal sealed class PaperSearch(NativeHeap heap, Settings settings, SearchSpace space, int objectives, Findings findings, RandomStream random) : ISearch
{
    private const double InitialSpeed = 0.1;
    private readonly ParticleStore _swarm = new(heap, settings.SwarmSize!.Value, space.Axes);
    private readonly Scores _scores = new(heap, settings.SwarmSize.Value, objectives), _bestScores = new(heap, settings.SwarmSize.Value, objectives);
    private readonly Pilot _pilot = new(heap, settings, space, objectives, findings, random);
    private bool _allHaveBests;

    /// <summary>Line 2.</summary>
    public void Start(Generation generation, int given)
    {
        for (int n = 0; n < generation.Count; n++)
        {
            if (n >= given)
            {
                random.Fill(generation.Unit(n));
            }

            _swarm.Position.Write(n, generation.Unit(n));
            for (int k = 0; k < space.Axes; k++)
            {
                _swarm.Velocity[k, n] = InitialSpeed * random.Signed();
            }
        }
    }

    /// <summary>Line 19 and lines 5 to 9.</summary>
    public void Propose(Generation generation)
    {
        // A particle that has only failed has no personal best to be pulled to. Once all have one, they always will.
        _allHaveBests = _allHaveBests || !FollowWithoutBests();
        _pilot.Fly(_swarm, _scores);
        for (int n = 0; n < _swarm.Count; n++)
        {
            _swarm.Position.Read(n, generation.Unit(n));
        }
    }

    /// <summary>Lines 16 to 18: a point becomes the personal best unless the old one dominates it.</summary>
    public void Learn(Generation generation, int row, Admission admission)
    {
        Score score = generation.Score(row);
        _scores[row] = score;
        _scores.Slots[row] = admission.Slot;
        if (!score.Failed && !_bestScores[row].Dominates(score))
        {
            _bestScores[row] = score;
            _swarm.PersonalBest.Write(row, generation.Unit(row));
        }
    }

    public void Persist(StateCodec state)
    {
        _swarm.Persist(state);
        _scores.Persist(state);
        _bestScores.Persist(state);
    }

    /// <summary>Says whether there was any such particle.</summary>
    private bool FollowWithoutBests()
    {
        bool any = false;
        for (int n = 0; n < _swarm.Count; n++)
        {
            if (_bestScores[n].Failed)
            {
                _swarm.Position.CopyLane(n, _swarm.PersonalBest);
                any = true;
            }
        }

        return any;
    }
}
