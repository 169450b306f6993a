namespace Headroom.Formats.Networks.Matpower;

/// <summary>Runs the statements of a case file: assignments, and MATPOWER's names for columns. Any other is refused.</summary>
internal sealed class MatlabScript
{
    /// <summary>What each of MATPOWER's index functions returns, in its order.</summary>
    private static readonly Dictionary<string, (string Name, int Value)[]> IndexFunctions = new()
    {
        ["idx_bus"] =
        [
            .. From(1, "PQ PV REF NONE"),
            .. From(1, "BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN LAM_P LAM_Q MU_VMAX MU_VMIN"),
        ],
        ["idx_brch"] =
        [
            .. From(1, "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS"),
            .. From(14, "PF QF PT QT MU_SF MU_ST"),
            .. From(12, "ANGMIN ANGMAX"),
            .. From(20, "MU_ANGMIN MU_ANGMAX"),
        ],
        ["idx_gen"] =
        [
            .. From(1, "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN"),
            .. From(22, "MU_PMAX MU_PMIN MU_QMAX MU_QMIN"),
            .. From(11, "PC1 PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF"),
        ],
        ["idx_cost"] = [.. From(1, "PW_LINEAR POLYNOMIAL"), .. From(1, "MODEL STARTUP SHUTDOWN NCOST COST")],
    };

    private readonly OrderedDictionary<string, Matrix> variables = [];
    private readonly MatlabText text;
    private readonly MatlabExpression expression;
    private readonly MatlabFunctions functions;
    private List<string>? outputs;

    private MatlabScript(MatlabText text)
    {
        this.text = text;
        expression = new MatlabExpression(text, variables);
        functions = new MatlabFunctions(text);
    }

    /// <summary>The fields of the case: those of the struct that the file returns, or in version 1 its several outputs.</summary>
    public static OrderedDictionary<string, Matrix> Run(string source, string file)
    {
        MatlabScript script = new(new MatlabText(source, file));
        while (script.Statement())
        {
            if (script.text.Peek() is not (';' or ',' or '\n' or MatlabText.End))
                throw script.text.NotUnderstood("the statement should end here");
        }
        List<string> outputs = script.outputs ?? ["mpc"];
        return new(outputs is [string name]
            ? script.variables.Where(each => each.Key.StartsWith($"{name}.", StringComparison.Ordinal))
                .Select(each => KeyValuePair.Create(each.Key[(name.Length + 1)..], each.Value))
            : script.variables.IntersectBy(outputs, each => each.Key));
    }

    private static IEnumerable<(string, int)> From(int first, string names) =>
        names.Split(' ').Select((name, at) => (name, first + at));

    /// <summary>False where the function ends.</summary>
    private bool Statement()
    {
        while (text.Peek() is ';' or ',' or '\n')
            text.Advance();
        if (text.Peek() == MatlabText.End)
            return false;
        if (text.Take('['))
        {
            NameColumns(Names(']'));
            return true;
        }
        string name = text.Name();
        if (name is "return" or "end" or "endfunction")
            return false;
        if (name == "function" && outputs is null)
            Header();
        else if (name == "define_constants")
            Define(IndexFunctions.Values.SelectMany(constants => constants));
        else
            Assign(name);
        return true;
    }

    private void Header()
    {
        outputs = text.Take('[') ? Names(']') : [text.Name()];
        text.Expect('=');
        // MATLAB goes by the file's name, so the one here may be anything.
        while (text.Peek() is not ('\n' or ';' or MatlabText.End))
            text.Advance();
    }

    private void NameColumns(List<string> names)
    {
        text.Expect('=');
        if (!IndexFunctions.TryGetValue(text.Name(), out (string Name, int Value)[]? constants) || names.Count > constants.Length)
            throw text.NotUnderstood($"only {string.Join(", ", IndexFunctions.Keys)} may give several values");
        if (text.Take('('))
            text.Expect(')');
        Define(names.Zip(constants, (name, constant) => (name, constant.Value)));
    }

    private void Define(IEnumerable<(string Name, int Value)> constants)
    {
        foreach ((string name, int value) in constants)
            variables[name] = Matrix.Scalar(value);
    }

    private void Assign(string name)
    {
        Matrix? target = variables.GetValueOrDefault(name);
        (int[], int[])? at = target is not null && text.Take('(') ? expression.Subscripts(target) : null;
        if (!text.Take('='))
            throw text.NotUnderstood("Headroom evaluates assignments only");
        Matrix value = expression.Evaluate();
        variables[name] = at is { } cells ? functions.Assign(target!, cells, value)
            : value.Texts is null ? functions.Copy(value)
            : value;
    }

    private List<string> Names(char closing)
    {
        List<string> names = [];
        for (; !text.Take(closing); text.Take(','))
            names.Add(text.Take('~') ? "~" : text.Name());
        return names;
    }
}
