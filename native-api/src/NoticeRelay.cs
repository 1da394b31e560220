using HpcMopso.Studies;
using HpcMopso.Studies.Text;

namespace HpcMopso.Native;

/// <summary>Adds all that is said to an optimiser's notices, also what is said before there is one.</summary>
internal sealed class NoticeRelay : IListener
{
    private readonly KeptMessages _early = new();
    private Optimizer? _optimizer;

    public void Attach(Optimizer optimizer)
    {
        optimizer.Notify(_early.All);
        _optimizer = optimizer;
    }

    public void Say(string message)
    {
        if (_optimizer == null)
        {
            _early.Say(message);
        }

        _optimizer?.Notify([message]);
    }
}
