namespace Headroom.Operation.Assets.Upgrades;

/// <summary>
/// One entry of a study's catalogue of reinforcements. A unit is that entry on one branch; it has no size and no set-points.
/// Lines that are given in parallel are upgraded together, and each is paid for.
/// </summary>
internal sealed record Upgrade : Asset
{
    private readonly Network network;

    /// <param name="name">Of the entry.</param>
    /// <param name="build">What it makes of a line.</param>
    /// <param name="network">The study's.</param>
    /// <param name="branches">That may take it.</param>
    public Upgrade(string name, Build build, Network network, int[] branches)
        : base(Upgrades, new Siting(branches, branches.Length, 1) { Step = 1 }) =>
            (Name, Build, this.network) = (name, build, network);

    public static AssetKind Upgrades { get; } =
        new("upgrades", "upgrade", "upgrade", SiteKind.Branch) { IsBuilt = true, IsNamed = true };

    public Build Build { get; }

    /// <summary>For each line or transformer, whatever its length.</summary>
    public double PriceEach { get; init; }

    public double PricePerKm { get; init; }

    public override bool IsPriced => PriceEach + PricePerKm > 0;

    public override double PriceOf(Unit unit) =>
        network.Branches[unit.Site].Members().Sum(member => PriceEach + (PricePerKm * (member.Line.LengthKm ?? 0)));

    public override Branch Alter(Branch rated, Unit unit) => Build.Of(rated, network);

    public override string? ObjectionTo(Unit unit) => ObjectionTo(network.Branches[unit.Site]) is { } objection
        ? $"is on branch '{network.Branches[unit.Site].Id}', which {objection}"
        : null;

    /// <summary>Why a branch cannot take it, as the rest of a sentence about the branch; null where it can.</summary>
    public string? ObjectionTo(Branch branch) => branch switch
    {
        _ when Build is NewLine => branch.IsNew && branch.Id == Name ? null : $"is not the new line '{Name}'",
        { IsNew: true } => "is a new line",
        { InService: false } => "is out of service",
        _ when Build.ObjectionTo(branch) is { } objection => objection,
        _ when (PricePerKm > 0 || Build is Conductor) && branch.Members().Any(member => member.Line.LengthKm is not > 0) =>
            $"has no length, and '{Name}' is {(PricePerKm > 0 ? "priced" : "given")} by the km",
        _ => null,
    };

    public override IEnumerable<string> Terms() => [Build.Description];

    protected override IEnumerable<string> PurchasePrices(string currency) =>
        new[] { (Price: PriceEach, Per: "branch"), (Price: PricePerKm, Per: "km") }
            .Where(each => each.Price > 0).Select(each => Words.Price(each.Price, currency, each.Per));
}
