using Headroom.Formats.Inputs;

namespace Headroom.Formats.Studies.Keys;

/// <summary>The kinds of value that keys of many sections take.</summary>
internal static class CommonShapes
{
    public static readonly NumberShape Amount = new(0), Positive = new(0, Above: true), Share = new(0, 1);
    public static readonly WholeShape Units = new(0, 1_000_000), Seed = new(long.MinValue, long.MaxValue);
    public static readonly TextShape Name = new("a name"), Id = new("an id");
    public static readonly ListShape Ids = new(Id, "a list of ids, such as [7, 12]", 1);
    public static readonly EitherShape AllOrIds = new(new ChoiceShape(["all"]), Ids);

    public static ChoiceShape Choice<T>()
        where T : struct, Enum => new(Keywords.Of<T>());
}
