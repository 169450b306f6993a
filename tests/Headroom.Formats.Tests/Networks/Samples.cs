using System.Text.Json;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Tests.Networks;

/// <summary>
/// One small network in each format: a tapped transformer, two cables, an open tie, a capacitor and a generator.
/// </summary>
internal static class Samples
{
    public const string Matpower = """
        function mpc = sample
        mpc.version = '2';
        mpc.baseMVA = 10;
        mpc.bus = [ % kW and kvar here
            1 3 0    0   0 0   1 1 0 110 1 1.1 0.9;
            2 1 0    0   0 0   1 1 0 20  1 1.1 0.9
            3 1 2000 800 0 0.3 1 1 0 20  1 1.1 0.9;
            4 1 1000 300 0 0   1 1 0 20  1 1.1 0.9;
        ];
        mpc.gen = [
            1 0   0 10 -10 1.02 10 1 10 0;
            4 1/2 0 10 -10 1    10 1 10 0;
        ];
        mpc.branch = [
            1 2 0.36 1.6 0           10 0 0 0.975 150 1;
            2 3 0.6  0.8 pi*50e-6*40 0  0 0 0     0   1;
            3 4 0.3  0.4 pi*25e-6*40 0  0 0 0     0   1;
            2 4 0.3  0.4 pi*25e-6*40 0  0 0 0     0   0;
        ];
        mpc.bus_name = { 'Grid'; 'Busbar'; 'Miller''s'; 'Farm' };
        [F_BUS, T_BUS, BR_R, ...
            BR_X] = idx_brch;
        define_constants;
        mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / (mpc.bus(end, BASE_KV)^2 / mpc.baseMVA);
        mpc.bus(:, PD:QD) = mpc.bus(:, PD:QD) / 1e3;
        """;

    public const string PowerGridModel = """
        {"version": "1.0", "type": "input", "is_batch": false, "attributes": {"node": ["id", "u_rated"]}, "data": {
          "node": [[1, 110e3], [2, 20e3], [3, 20e3], {"id": 4, "u_rated": 20e3}],
          "transformer": [{"id": 5, "from_node": 1, "to_node": 2, "from_status": 1, "to_status": 1, "u1": 110e3, "u2": 20e3, "sn": 10e6,
            "uk": 0.041, "pk": 90e3, "i0": 0, "p0": 0, "clock": 5, "tap_side": 0, "tap_pos": 2, "tap_min": 4, "tap_max": -4, "tap_size": 1375}],
          "line": [
            {"id": 6, "from_node": 2, "to_node": 3, "from_status": 1, "to_status": 1, "r1": 0.6, "x1": 0.8, "c1": 500e-9, "tan1": 0, "i_n": 300},
            {"id": 7, "from_node": 3, "to_node": 4, "from_status": 1, "to_status": 1, "r1": 0.3, "x1": 0.4, "c1": 250e-9, "tan1": 0},
            {"id": 8, "from_node": 2, "to_node": 4, "from_status": 0, "to_status": 0, "r1": 0.3, "x1": 0.4, "c1": 250e-9, "tan1": 0}],
          "source": [{"id": 9, "node": 1, "status": 1, "u_ref": 1.02, "sk": 1e30}],
          "shunt": [{"id": 10, "node": 3, "status": 1, "g1": 0, "b1": 0.00075}],
          "sym_gen": [{"id": 11, "node": 4, "status": 1, "type": 0, "p_specified": 500e3, "q_specified": 0}],
          "asym_load": [{"id": 12, "node": 4, "status": 1, "type": 0, "p_specified": [400e3, 300e3, 300e3], "q_specified": [1e5, 1e5, 1e5]}],
          "sym_load": [{"id": 13, "node": 3, "status": 1, "type": 0, "p_specified": 2e6, "q_specified": 8e5}]}}
        """;

    public const string OpenDss = """
        Clear
        Set DefaultBaseFrequency=50
        New Circuit.sample basekv=110 pu=1.02 bus1=1 MVAsc3=1e15
        New Transformer.T1 buses=[1, 2.1.2.3.0] kvs=(110 20) kvas="10000 10000" xhl=(8 2 /) %loadloss=0.9
        ~ wdg=1 tap = 0.975   ! off its neutral tap
        New Linecode.cable r1=0.3 x1=0.4 c1=250 units=km normamps=300
        New Line.A 2 3 cable 2000 units=m
        /* New Line.Gone bus1=3 bus2=9
        */
        New Line.B bus1=3 bus2=4 rmatrix=[0.5|0.2 0.5|0.2 0.2 0.5] xmat=[0.9|0.5 0.9|0.5 0.5 0.9] cmatrix=[200|-50 200|-50 -50 200]
        New Line.Tie like=B bus1=2 enabled=no // a tie
        New Capacitor.C bus1=3 kv=40 kvar=1200
        New Load.Mill bus1=3 kv=20 kW=2000 kvar=800
        New Load.Farm bus1=4 kv=20 kW=1000 kvar=300
        New Generator.G bus1=4 kv=20 kW=500 pf=1
        Set voltagebases=[110 20]
        Calcv
        Solve
        """;

    public const string Buses = """
        bus,kv,p_kw,q_kvar,source_pu,shunt_kvar,label
        1,110,0,0,1.02,,Grid
        2,20,0,0,,,Süd 7
        3,20,2000.5,800,,300,Mill
        4,20,500,300.25,,,Farm

        """;

    public const string Branches = """
        branch,from,to,r_ohm,x_ohm,state,max_a,ratio
        T1,1,2,0.36,1.6,closed,,0.975
        A,2,3,0.6,0.8,closed,300,
        B,3,4,0.3,0.4,closed,,
        Tie,2,4,0.3,0.4,open,,

        """;

    /// <summary>Worked out by hand from the nameplate and the figures per km.</summary>
    public static Network Network { get; } = new(
        "sample",
        [new Bus("1", 110), new Bus("2", 20), new Bus("3", 20) { ShuntKvar = 300 }, new Bus("4", 20)],
        [
            new Branch("T1", 0, 1, 0.36, 1.6, true) { Ratio = 0.975 },
            new Branch("A", 1, 2, 0.6, 0.8, true) { BUs = 50 * Math.PI },
            new Branch("B", 2, 3, 0.3, 0.4, true) { BUs = 25 * Math.PI },
            new Branch("Tie", 1, 3, 0.3, 0.4, false) { BUs = 25 * Math.PI },
        ],
        [new Source(0, 1.02)],
        [new Load(2, 2000, 800), new Load(3, 1000, 300)],
        [new ExistingGenerator(3, 500, 0)]);

    /// <summary>Each table is its columns, then its rows, in JSON with single quotes.</summary>
    public static Dictionary<string, string[]> PandapowerTables() =>
        new()
        {
            ["bus"] =
            [
                "'name','vn_kv','in_service','geo'",
                "'Grid',110,true,null",
                "7,20,true,null",
                "null,20,true,null",
                "'Farm',20,true,null",
            ],
            ["ext_grid"] = ["'bus','vm_pu','in_service'", "1,1.02,true"],
            ["trafo"] =
            [
                "'hv_bus','lv_bus','sn_mva','vn_hv_kv','vn_lv_kv','vk_percent','vkr_percent','pfe_kw','i0_percent','parallel',"
                    + "'tap_side','tap_neutral','tap_pos','tap_step_percent','tap_changer_type'",
                "1,2,5,110,20,4.1,0.9,0,0,2,'hv',1,-1,1.25,'Ratio'",
            ],
            ["line"] =
            [
                "'from_bus','to_bus','length_km','r_ohm_per_km','x_ohm_per_km','c_nf_per_km','max_i_ka','parallel','in_service'",
                "2,3,2,0.3,0.4,250,0.3,1,true",
                "3,4,1,0.6,0.8,125,0.1,2,true",
                "2.0,4,1,0.3,0.4,250,99999,1,false",
            ],
            ["load"] =
            [
                "'bus','p_mw','q_mvar','scaling','in_service'",
                "3,4,1.6,0.5,true",
                "4,0.4,0.1,1,true",
                "4,0.6,0.2,1,true",
                "4,9,9,1,false",
            ],
            ["sgen"] = ["'bus','p_mw','q_mvar','profile'", "4,0.5,0,'pv'"],
            ["shunt"] = ["'bus','p_mw','q_mvar','vn_kv','step'", "3,0,-0.6,40,2"],
        };

    /// <summary>Rows are numbered from 1.</summary>
    public static string Pandapower(Dictionary<string, string[]> tables)
    {
        IEnumerable<string> frames = tables.Select(table =>
        {
            string index = string.Join(',', Enumerable.Range(1, table.Value.Length - 1));
            string frame =
                $"{{'columns':[{table.Value[0]}],'index':[{index}],'data':[{string.Join(',', table.Value[1..].Select(row => $"[{row}]"))}]}}";
            return $$"""
                "{{table.Key}}": {"_class": "DataFrame", "orient": "split", "_object": {{JsonSerializer.Serialize(frame.Replace('\'', '"'))}}}
                """.Replace("\\u0022", "\\\"");
        });
        return $$$"""
            {"_module": "pandapower.auxiliary", "_class": "pandapowerNet", "_object": {
            {{{string.Join(",\n", frames)}}},
            "version": "3.1.0", "f_hz": 50.0, "std_types": {"line": {"odd \ud800": NaN, "x": -Infinity } } }}
            """;
    }

    public static string Text(string format) => format switch
    {
        "MATPOWER" => Matpower,
        "pandapower" => Pandapower(PandapowerTables()),
        "power-grid-model" => PowerGridModel,
        _ => OpenDss,
    };
}
