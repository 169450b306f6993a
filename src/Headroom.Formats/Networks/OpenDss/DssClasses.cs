namespace Headroom.Formats.Networks.OpenDss;

/// <summary>The classes of OpenDSS elements, and what becomes of each.</summary>
internal static class DssClasses
{
    private const string Delivery = " normamps emergamps faultrate pctperm repair basefreq enabled like";
    private const string Conversion = " spectrum basefreq enabled like";

    /// <summary>By class, the properties in OpenDSS's order, which unnamed values and abbreviations follow.</summary>
    public static Dictionary<string, string[]> Properties { get; } =
        new Dictionary<string, string>
        {
            ["vsource"] =
                "bus1 basekv pu angle frequency phases mvasc3 mvasc1 x1r1 x0r0 isc3 isc1 r1 x1 r0 x0 scantype sequence bus2 z1 z0 z2 "
                + "puz1 puz0 puz2 basemva yearly daily duty model puzideal"
                + Conversion,
            ["line"] =
                "bus1 bus2 linecode length phases r1 x1 r0 x0 c1 c0 rmatrix xmatrix cmatrix switch rg xg rho geometry units spacing wires "
                + "earthmodel cncables tscables b1 b0 seasons ratings linetype"
                + Delivery,
            ["linecode"] =
                "nphases r1 x1 r0 x0 c1 c0 units rmatrix xmatrix cmatrix basefreq normamps emergamps faultrate pctperm repair kron rg xg "
                + "rho neutral b1 b0 seasons ratings linetype like",
            ["transformer"] =
                "phases windings wdg bus conn kv kva tap %r rneut xneut buses conns kvs kvas taps xhl xht xlt xscarray thermal n m "
                + "flrise hsrise %loadloss %noloadloss normhkva emerghkva sub maxtap mintap numtaps subname %imag ppm_antifloat %rs bank xfmrcode "
                + "xrconst x12 x13 x23 leadlag wdgcurrents core rdcohms seasons ratings"
                + Delivery,
            ["xfmrcode"] =
                "phases windings wdg conn kv kva tap %r rneut xneut conns kvs kvas taps xhl xht xlt xscarray thermal n m flrise hsrise "
                + "%loadloss %noloadloss normhkva emerghkva maxtap mintap numtaps %imag ppm_antifloat %rs x12 x13 x23 rdcohms seasons ratings like",
            ["load"] =
                "phases bus1 kv kw pf model yearly daily duty growth conn kvar rneut xneut status class vminpu vmaxpu vminnorm vminemerg xfkva "
                + "allocationfactor kva %mean %stddev cvrwatts cvrvars kwh kwhdays cfactor cvrcurve numcust zipv %seriesrl relweight vlowpu puxharm "
                + "xrharm"
                + Conversion,
            ["generator"] =
                "phases bus1 kv kw pf kvar model vminpu vmaxpu yearly daily duty dispmode dispvalue conn rneut xneut status class vpu maxkvar "
                + "minkvar pvfactor forceon kva mva xd xdp xdpp h d usermodel userdata shaftmodel shaftdata dutystart debugtrace balanced xrdp "
                + "usefuel fuelkwh %fuel %reserve refuel dynamiceq dynout"
                + Conversion,
            ["pvsystem"] =
                "phases bus1 kv irradiance pmpp %pmpp temperature pf conn kvar kva %cutin %cutout effcurve p-tcurve %r %x model vminpu "
                + "vmaxpu balanced limitcurrent yearly daily duty tyearly tdaily tduty class usermodel userdata debugtrace varfollowinverter "
                + "dutystart wattpriority pfpriority %pminnovars %pminkvarmax kvarmax kvarmaxabs kvdc kp pitol safevoltage safemode dynamiceq "
                + "dynout controlmode amplimit amplimitgain"
                + Conversion,
            ["capacitor"] = "bus1 bus2 phases kvar kv conn cmatrix cuf r xl harm numsteps states" + Delivery,
            ["reactor"] = "bus1 bus2 phases kvar kv conn rmatrix xmatrix parallel r x rp z1 z2 z0 z rcurve lcurve lmh" + Delivery,
            ["swtcontrol"] = "switchedobj switchedterm action lock delay normal state reset basefreq enabled like",
        }.ToDictionary(each => each.Key, each => each.Value.Split(' '));

    /// <summary>
    /// By class, the properties that could change an answer and are not applied. A warning names each that is set.
    /// </summary>
    public static Dictionary<string, string[]> Unapplied { get; } =
        new Dictionary<string, string>
        {
            ["vsource"] = "frequency sequence yearly daily duty puzideal basefreq",
            ["line"] = "wires cncables tscables ratings emergamps",
            ["linecode"] = "kron ratings emergamps",
            ["transformer"] = "emerghkva ratings normamps emergamps basefreq",
            ["xfmrcode"] = "emerghkva ratings",
            ["load"] = "duty growth vminemerg cvrcurve basefreq",
            ["generator"] = "vminpu vmaxpu duty dispmode dispvalue usermodel usefuel basefreq",
            ["pvsystem"] = "%cutin %cutout model vminpu vmaxpu limitcurrent duty usermodel pfpriority %pminnovars %pminkvarmax "
                + "kvarmax kvarmaxabs controlmode amplimit basefreq",
            ["capacitor"] = "r emergamps basefreq",
            ["reactor"] = "parallel emergamps basefreq",
            ["swtcontrol"] = "lock",
        }.ToDictionary(each => each.Key, each => each.Value.Split(' '));

    /// <summary>Meters and libraries of data, which change no power flow by being there.</summary>
    public static string[] Passive { get; } =
    [
        "monitor", "energymeter", "sensor", "fmonitor", "loadshape", "growthshape", "tshape", "priceshape", "xycurve",
        "tcc_curve", "spectrum",
        "wiredata", "cndata", "tsdata", "linespacing", "linegeometry",
    ];

    /// <summary>They act only while OpenDSS solves, so their elements stay as the script leaves them.</summary>
    public static string[] Controls { get; } =
    [
        "regcontrol", "capcontrol", "invcontrol", "expcontrol", "storagecontroller", "gendispatcher", "fuse", "relay", "recloser",
    ];
}
