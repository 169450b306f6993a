using Headroom.Formats.Inputs;

namespace Headroom.Engine;

/// <summary>An input, an output folder or a request cannot be used. Nothing has been lost.</summary>
public sealed class InvalidInputException : Exception
{
    internal InvalidInputException(InputException cause)
        : base(cause.Message) => Faults = [.. cause.Faults.Select(fault => fault.ToString())];

    /// <summary>Each with its file, place, cause and remedy.</summary>
    public IReadOnlyList<string> Faults { get; }
}

/// <summary>A study did not finish, for a reason other than its input. Running it again goes on from its journal.</summary>
public sealed class RunFailedException : Exception
{
    internal RunFailedException(string message)
        : base(message)
    {
    }
}
