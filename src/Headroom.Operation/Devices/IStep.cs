namespace Headroom.Operation.Devices;

/// <summary>A step of dispatch, as one device sees it: a quadratic program in changes from the present state.</summary>
internal interface IStep
{
    /// <summary>The most variables that a device may add for each number of its state.</summary>
    const int VariablesPerControl = 2;

    /// <summary>Whether the device's controls may move in this scenario; otherwise only its size may.</summary>
    bool IsSteered { get; }

    /// <summary>The variable that moves the device's size, or -1 where that is fixed.</summary>
    int SizeVariable { get; }

    /// <summary>Gives a variable that moves a control within a range.</summary>
    int AddControl(int control, ControlRange range);

    /// <summary>Gives a variable between two bounds that lasts for this step only.</summary>
    int AddVariable(double low, double high);

    /// <summary>Says what a unit of a variable injects at a terminal.</summary>
    void AddInjection(int variable, int terminal, Injection perUnit);

    /// <summary>Says what a unit of a variable costs in the device itself.</summary>
    void AddCost(int variable, double perUnit);

    /// <summary>Keeps a sum of terms at or below a bound.</summary>
    void AddConstraint(ReadOnlySpan<Term> terms, double bound);

    /// <summary>Keeps a rating. Its multiplier is remembered for the next step, under the index of a control.</summary>
    void AddCone(RatingCone cone, int control);

    /// <summary>What a kW at a terminal adds to the network's cost.</summary>
    double CostPerKw(int terminal);
}

/// <summary>A step that ignores the network's limits, as one device sees it: the cost as a parabola at each terminal.</summary>
internal interface IFreeStep
{
    /// <summary>By control, a number that the device may keep from step to step, as a first guess.</summary>
    Span<double> Multipliers { get; }

    /// <summary>What a kW and a kvar at a terminal add to the cost, after the moves so far.</summary>
    Injection CostSlope(int terminal);

    /// <summary>The cost's second derivative by the powers at two terminals; the same for kW and kvar.</summary>
    double Curvature(int terminal, int other);

    /// <summary>Counts a change of the device's injection, and of its own cost.</summary>
    void Move(int terminal, Injection change, double cost = 0);
}
