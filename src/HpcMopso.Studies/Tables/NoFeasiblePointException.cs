namespace HpcMopso.Studies.Tables;

internal sealed class NoFeasiblePointException(string message) : Exception(message);
