namespace Headroom.Formats.Networks.OpenDss;

/// <summary>The classes of OpenDSS elements, and what becomes of each.</summary>
internal static class DssClasses
{
    private const string Delivery = " normamps emergamps faultrate pctperm repair basefreq enabled like";
    private const string Conversion = " spectrum basefreq enabled like";

    private const string Control = " basefreq enabled like";
    private const string Protection = "monitoredobj monitoredterm switchedobj switchedterm ";
    private const string Cable = " epsr inslayer diains diacable ";
    private const string Wire = "rdc rac runits gmrac gmrunits radius radunits normamps emergamps diam seasons ratings "
        + "capradius like";

    /// <summary>By class, the properties in OpenDSS's order, which unnamed values and abbreviations follow.</summary>
    public static Dictionary<string, string[]> Properties { get; } =
        Split(new()
        {
            ["vsource"] =
                "bus1 basekv pu angle frequency phases mvasc3 mvasc1 x1r1 x0r0 isc3 isc1 r1 x1 r0 x0 scantype sequence bus2 "
                + "z1 z0 z2 puz1 puz0 puz2 basemva yearly daily duty model puzideal"
                + Conversion,
            ["line"] =
                "bus1 bus2 linecode length phases r1 x1 r0 x0 c1 c0 rmatrix xmatrix cmatrix switch rg xg rho geometry units "
                + "spacing wires earthmodel cncables tscables b1 b0 seasons ratings linetype"
                + Delivery,
            ["linecode"] =
                "nphases r1 x1 r0 x0 c1 c0 units rmatrix xmatrix cmatrix basefreq normamps emergamps faultrate pctperm "
                + "repair kron rg xg rho neutral b1 b0 seasons ratings linetype like",
            ["transformer"] =
                "phases windings wdg bus conn kv kva tap %r rneut xneut buses conns kvs kvas taps xhl xht xlt xscarray "
                + "thermal n m flrise hsrise %loadloss %noloadloss normhkva emerghkva sub maxtap mintap numtaps subname %imag "
                + "ppm_antifloat %rs bank xfmrcode xrconst x12 x13 x23 leadlag wdgcurrents core rdcohms seasons ratings"
                + Delivery,
            ["xfmrcode"] =
                "phases windings wdg conn kv kva tap %r rneut xneut conns kvs kvas taps xhl xht xlt xscarray thermal n m "
                + "flrise hsrise %loadloss %noloadloss normhkva emerghkva maxtap mintap numtaps %imag ppm_antifloat %rs x12 "
                + "x13 x23 rdcohms seasons ratings like",
            ["load"] =
                "phases bus1 kv kw pf model yearly daily duty growth conn kvar rneut xneut status class vminpu vmaxpu "
                + "vminnorm vminemerg xfkva allocationfactor kva %mean %stddev cvrwatts cvrvars kwh kwhdays cfactor cvrcurve "
                + "numcust zipv %seriesrl relweight vlowpu puxharm xrharm"
                + Conversion,
            ["generator"] =
                "phases bus1 kv kw pf kvar model vminpu vmaxpu yearly daily duty dispmode dispvalue conn rneut xneut status "
                + "class vpu maxkvar minkvar pvfactor forceon kva mva xd xdp xdpp h d usermodel userdata shaftmodel shaftdata "
                + "dutystart debugtrace balanced xrdp usefuel fuelkwh %fuel %reserve refuel dynamiceq dynout"
                + Conversion,
            ["pvsystem"] =
                "phases bus1 kv irradiance pmpp %pmpp temperature pf conn kvar kva %cutin %cutout effcurve p-tcurve %r %x "
                + "model vminpu vmaxpu balanced limitcurrent yearly daily duty tyearly tdaily tduty class usermodel userdata "
                + "debugtrace varfollowinverter dutystart wattpriority pfpriority %pminnovars %pminkvarmax kvarmax kvarmaxabs "
                + "kvdc kp pitol safevoltage safemode dynamiceq dynout controlmode amplimit amplimitgain"
                + Conversion,
            ["capacitor"] = "bus1 bus2 phases kvar kv conn cmatrix cuf r xl harm numsteps states" + Delivery,
            ["reactor"] = "bus1 bus2 phases kvar kv conn rmatrix xmatrix parallel r x rp z1 z2 z0 z rcurve lcurve lmh" + Delivery,
            ["swtcontrol"] = "switchedobj switchedterm action lock delay normal state reset" + Control,
        });

    /// <summary>The same of classes whose figures count only phase by phase. Only there is an unknown property a fault.</summary>
    public static Dictionary<string, string[]> PhaseProperties { get; } = Split(new()
    {
        ["wiredata"] = Wire,
        ["cndata"] = "k diastrand gmrstrand rstrand" + Cable + Wire,
        ["tsdata"] = "diashield tapelayer tapelap" + Cable + Wire,
        ["linespacing"] = "nconds nphases x h units like",
        ["linegeometry"] = "nconds nphases cond wire x h units normamps emergamps reduce spacing wires cncable tscable cncables "
            + "tscables seasons ratings linetype like",
        ["autotrans"] = "phases windings wdg bus conn kv kva tap %r rdcohms core buses conns kvs kvas taps xhx xht xxt xscarray "
            + "thermal n m flrise hsrise %loadloss %noloadloss normhkva emerghkva sub maxtap mintap numtaps subname %imag "
            + "ppm_antifloat %rs bank xrconst leadlag wdgcurrents" + Delivery,
        ["fault"] = "bus1 bus2 phases r %stddev gmatrix ontime temporary minamps" + Delivery,
        ["storage"] = "phases bus1 kv conn kw kvar pf kva %cutin %cutout effcurve varfollowinverter kvarmax kvarmaxabs "
            + "wattpriority pfpriority %pminnovars %pminkvarmax kwrated %kwrated kwhrated kwhstored %stored %reserve state "
            + "%discharge %charge %effcharge %effdischarge %idlingkw %idlingkvar %r %x model vminpu vmaxpu balanced limitcurrent "
            + "yearly daily duty dispmode dischargetrigger chargetrigger timechargetrig class dynadll dynadata usermodel "
            + "userdata debugtrace kvdc kp pitol safevoltage safemode dynamiceq dynout controlmode amplimit amplimitgain"
            + Conversion,
        ["regcontrol"] = "transformer winding vreg band ptratio ctprim r x bus delay reversible revvreg revband revr revx "
            + "tapdelay debugtrace maxtapchange inversetime tapwinding vlimit ptphase revthreshold revdelay revneutral eventlog "
            + "remoteptratio tapnum reset ldc_z rev_z cogen" + Control,
        ["capcontrol"] = "element terminal capacitor type ptratio ctratio onsetting offsetting delay voltoverride vmax vmin "
            + "delayoff deadtime ctphase ptphase vbus eventlog usermodel userdata pctminkvar reset controlsignal" + Control,
        ["loadshape"] = "npts interval mult hour mean stddev csvfile sngfile dblfile action qmult useactual pmax qmax sinterval "
            + "minterval pbase qbase pmult pqcsvfile memorymapping interpolation like",
        ["xycurve"] = "npts points yarray xarray csvfile sngfile dblfile x y xshift yshift xscale yscale like",
    });

    /// <summary>The same of protection, which does not act, so that any other property is passed over.</summary>
    public static Dictionary<string, string[]> ProtectionProperties { get; } = Split(new()
    {
        ["fuse"] = Protection + "fusecurve ratedcurrent delay action normal state" + Control,
        ["recloser"] = Protection + "numfast phasefast phasedelayed groundfast grounddelayed phasetrip groundtrip phaseinst "
            + "groundinst reset shots recloseintervals delay action tdphfast tdgrfast tdphdelayed tdgrdelayed normal state"
            + Control,
        ["relay"] = Protection + "type phasecurve groundcurve phasetrip groundtrip tdphase tdground phaseinst groundinst reset "
            + "shots recloseintervals delay overvoltcurve undervoltcurve kvbase 47%pickup 46baseamps 46%pickup 46isqt variable "
            + "overtrip undertrip breakertime action normal state" + Control,
    });

    /// <summary>Meters and libraries of data, which change no power flow by being there.</summary>
    public static string[] Passive { get; } =
    [
        "monitor", "energymeter", "sensor", "fmonitor", "loadshape", "growthshape", "tshape", "priceshape", "xycurve",
        "tcc_curve", "spectrum", "wiredata", "cndata", "tsdata", "linespacing", "linegeometry", "linecode", "xfmrcode",
        "swtcontrol",
    ];

    /// <summary>They move taps, steps and powers while OpenDSS solves.</summary>
    public static string[] Controls { get; } =
        ["regcontrol", "capcontrol", "invcontrol", "expcontrol", "storagecontroller", "gendispatcher"];

    /// <summary>Empty for a class whose properties are not read.</summary>
    public static string[] PropertiesOf(string kind) =>
        Properties.GetValueOrDefault(kind) ?? PhaseProperties.GetValueOrDefault(kind)
        ?? ProtectionProperties.GetValueOrDefault(kind) ?? [];

    /// <summary>By class, the words of a text.</summary>
    public static Dictionary<string, string[]> Split(Dictionary<string, string> texts) =>
        texts.ToDictionary(each => each.Key, each => each.Value.Split(' '));
}
