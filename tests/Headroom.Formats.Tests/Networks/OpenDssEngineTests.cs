using Headroom.Formats.Networks;
using Headroom.Grid.PowerFlow;
using Headroom.Grid.Topologies;

namespace Headroom.Formats.Tests.Networks;

/// <summary>
/// Scripts that are solved phase by phase. The figures are those of OpenDSS itself (DSS C-API 0.14.5, to 1e-9): the loss and the
/// import of the source in kW, and the lowest and highest voltage of any phase to earth in pu.
/// </summary>
public class OpenDssEngineTests
{
    public const string Feeder = """
        Clear
        New Circuit.own basekv=12.47 pu=1.02 bus1=s mvasc3=150 mvasc1=120
        New Linecode.pole nphases=3 units=km rmatrix=[0.31|0.11 0.32|0.1 0.12 0.3]
        ~ xmatrix=[0.7|0.3 0.68|0.25 0.28 0.72] cmatrix=[10|-3 11|-1.5 -2 9.5]
        New Line.sa s a pole 3000 units=m
        New Line.ab a b pole 2 units=km
        New Load.a1 phases=1 bus1=a.1 kv=7.2 kw=500 pf=0.9
        New Load.b bus1=b kv=12.47 kw=1500 kvar=600
        New Wiredata.big rac=0.19 runits=km gmrac=0.8 gmrunits=cm diam=2 radunits=cm normamps=500
        New Wiredata.small rdc=0.5 runits=km radius=6 radunits=mm
        New CNData.cn rac=0.3 runits=km diam=15 radunits=mm k=12 diastrand=1.6 rstrand=9 inslayer=5 diains=27 diacable=33
        New TSData.ts rac=0.6 runits=km diam=9 radunits=mm diashield=23 tapelayer=0.13 inslayer=5 diains=21 diacable=27
        New Linespacing.arm nconds=4 nphases=3 x=[-1.2 0.3 1.1 0] h=[9 9.4 9 7.5] units=m
        New Linespacing.trench nconds=4 nphases=3 x=[-15 0 15 30] h=[-100 -100 -100 -90] units=cm
        New Linegeometry.arm nconds=4 nphases=3 spacing=arm wires=[big big big small]
        Set voltagebases=[12.47 4.16 0.48 0.208]
        """;

    [Theory]
    [InlineData("", 30.8141, 2030.814, 0.962040, 1.016887)]
    [InlineData(
        "New Line.x b c r1=0.3 x1=0.4 r0=0.9 x0=1.5 length=2 units=km\nNew Load.c phases=1 bus1=c.2 kv=7.2 kw=900 pf=0.9",
        98.1308, 2884.031, 0.901619, 1.039907)]
    [InlineData(
        "New Line.x b.2 c.2 phases=1 r1=0.3 x1=0.4 r0=0.9 b1=90 length=2\n"
        + "New Load.c phases=1 bus1=c.2 kv=7.2 kw=900 pf=0.9",
        91.9525, 2902.527, 0.914571, 1.026438)]
    [InlineData(
        "New Line.x like=sa bus1=b bus2=c length=2\nNew Load.c phases=1 bus1=c.2 kv=7.2 kw=900 pf=0.9",
        92.1066, 2890.250, 0.908439, 1.036908)]
    [InlineData(
        "Edit Linecode.pole basefreq=50\nNew Line.x b c pole 2\nNew Load.c phases=1 bus1=c.2 kv=7.2 kw=900 pf=0.9",
        91.8945, 2885.394, 0.906014, 1.038768)]
    [InlineData(
        "New Linecode.k nphases=3 rmatrix=[.5|.1 .6|.1 .1 .4] xmatrix=[.9|.4 .8|.3 .4 .9]\n~ neutral=1 kron=yes\n"
        + "New Line.x b.2.3 c.2.3 k 2\nNew Load.c phases=1 bus1=c.2 kv=7.2 kw=900 pf=0.9",
        102.0128, 2886.867, 0.900824, 1.036399)]
    [InlineData(
        "Linegeometry.arm.reduce=yes\nNew Line.x b c geometry=arm length=3 units=km earthmodel=carson rho=30\n"
        + "New Load.c phases=1 bus1=c.2 kv=7.2 kw=900 pf=0.9",
        95.6979, 2876.701, 0.899173, 1.043333)]
    [InlineData(
        "Linegeometry.arm.reduce=yes\nNew Line.x b c geometry=arm length=3 units=km earthmodel=fullcarson rho=30\n"
        + "New Load.c phases=1 bus1=c.2 kv=7.2 kw=900 pf=0.9",
        95.6668, 2876.625, 0.899151, 1.043422)]
    [InlineData(
        "Linegeometry.arm.reduce=yes\nNew Line.x b c geometry=arm length=3 units=km earthmodel=deri rho=30\n"
        + "New Load.c phases=1 bus1=c.2 kv=7.2 kw=900 pf=0.9",
        95.5218, 2876.666, 0.899259, 1.043456)]
    [InlineData(
        "New Line.x b.1.2.3.0 c.1.2.3.4 geometry=arm length=2000\nNew Reactor.n phases=1 bus1=c.4 r=5 x=0\n"
        + "New Load.c phases=1 bus1=c.2.4 kv=7.2 kw=900 pf=0.9",
        98.4998, 2882.855, 0.918447, 1.031533)]
    [InlineData(
        "New Line.x b c spacing=arm wires=[big big small small] length=2 units=km\n"
        + "New Load.c phases=1 bus1=c.2 kv=7.2 kw=900 pf=0.9",
        91.5701, 2890.378, 0.908822, 1.038725)]
    [InlineData(
        "New Line.x b c spacing=trench cncables=[cn cn cn] wires=[small] length=3 units=km\n"
        + "New Load.c phases=1 bus1=c.2 kv=7.2 kw=900 pf=0.9",
        106.6566, 2894.672, 0.901803, 1.028691)]
    [InlineData(
        "New Line.x b c spacing=trench tscables=[ts ts ts] wires=[small] length=3 units=km\n"
        + "New Load.c phases=1 bus1=c.2 kv=7.2 kw=900 pf=0.9",
        122.1071, 2872.990, 0.881038, 1.037122)]
    [InlineData(
        "New Line.x b c r1=.3 x1=.4 c1=0 c0=0\nOpen Line.x 2 3\nNew Load.c phases=1 bus1=c.2 kv=7.2 kw=900 pf=0.9",
        86.3988, 2911.133, 0.922597, 1.026779)]
    [InlineData(
        "New Line.x s b r1=.3 x1=.4 c1=0 c0=0\nNew Fuse.f Line.x 1 state=[open open open]",
        30.8141, 2030.814, 0.962040, 1.016887)]
    [InlineData("New Line.x s b r1=.3 x1=.4 c1=0 c0=0\nOpen Line.x 1 1", 24.7517, 2024.752, 0.962616, 1.019760)]
    [InlineData("New Line.x s b pole 1\nNew Recloser.r Line.x 1 state=open", 30.8061, 2030.806, 0.962055, 1.016898)]
    [InlineData("New Line.x s b pole 4", 14.5146, 2014.515, 0.985427, 1.018795)]
    public void Lines(string commands, double lossKw, double importKw, double lowestPu, double highestPu) =>
        AssertFlow(commands, lossKw, importKw, lowestPu, highestPu);

    [Theory]
    [InlineData(
        "New Transformer.t buses=[b c] kvs=[12.47 4.16] kvas=[2000 2000] xhl=6 conns=[delta wye]\n"
        + "New Load.c phases=1 bus1=c.1.2 kv=4.16 kw=400 pf=0.9",
        49.8786, 2442.859, 0.940613, 1.014073)]
    [InlineData(
        "New Transformer.t buses=[b c] kvs=[12.47 4.16] kvas=[2000 2000] xhl=6 conns=[wye delta]\n"
        + "New Load.c phases=1 bus1=c.1.2 kv=4.16 kw=400 pf=0.9",
        47.8642, 2446.671, 0.940807, 1.014228)]
    [InlineData(
        "New Transformer.t buses=[b c] kvs=[12.47 4.16] kvas=[2000 2000] xhl=6 conns=[delta delta]\n"
        + "New Load.c phases=1 bus1=c.1.2 kv=4.16 kw=400 pf=0.9",
        48.2736, 2447.992, 0.951767, 1.013329)]
    [InlineData(
        "New Transformer.t buses=[b c] kvs=[12.47 4.16] kvas=[2000 2000] xhl=6 conns=[delta wye] leadlag=euro\n"
        + "~ %imag=1 %noloadloss=0.3 taps=[1.025 1]\nNew Load.c phases=1 bus1=c.1.2 kv=4.16 kw=400 pf=0.9",
        50.2232, 2438.386, 0.937131, 1.011878)]
    [InlineData(
        "New Transformer.t buses=[b c.1.2.3.4] kvs=[12.47 4.16] kvas=[2000 2000] xhl=6\n"
        + "~ wdg=1 conn=delta wdg=2 rneut=2 xneut=1\nNew Load.c phases=1 bus1=c.1 kv=2.4 kw=150",
        46.6691, 2183.082, 0.907546, 1.037842)]
    [InlineData(
        "New Xfmrcode.ct phases=1 windings=3 kvs=[7.2 .12 .12] kvas=[50 50 50] %rs=[.6 1.2 1.2]\n"
        + "~ xhl=2 xht=2 xlt=1.4 %imag=.5\nNew Transformer.t xfmrcode=ct buses=[b.3 c.1.0 c.0.2]\n"
        + "New Load.c phases=1 bus1=c.1 kv=.12 kw=20\nNew Load.d phases=1 bus1=c.1.2 kv=.24 kw=15",
        31.9846, 2066.985, 0.963311, 1.016788)]
    [InlineData(
        "New Transformer.t windings=3 buses=[b c d] conns=[wye wye delta] kvs=[12.47 4.16 .48]\n"
        + "~ kvas=[2000 1500 500] xhl=6 xht=11 xlt=4 %noloadloss=.2\nNew Load.d bus1=d conn=delta kv=.48 kw=300\n"
        + "New RegControl.r transformer=t winding=2 ptratio=20 vreg=121 band=2\n"
        + "New Load.c phases=1 bus1=c.1.2 kv=4.16 kw=400 pf=0.9",
        63.6989, 2760.126, 0.932658, 1.033805)]
    [InlineData(
        "New Transformer.p phases=1 buses=[b.1 c.1] kvs=[7.2 2.4]\n"
        + "New Transformer.q phases=1 buses=[a.2 e.2] kvs=[7.2 2.4]\nNew Line.ec e.2 c.2 phases=1\n"
        + "New Transformer.u phases=1 buses=[c.2 d.2] kvs=[2.4 .12]\n"
        + "New Transformer.v phases=1 buses=[c.1 f.1] kvs=[2.4 .12]\nNew Load.d phases=1 bus1=d.2 kv=.12 kw=90",
        32.1273, 2122.127, 0.960942, 1.014419)]
    [InlineData(
        "New Line.x b.1.2.3.4 c.1.2.3.4 geometry=arm length=900\nNew Reactor.n phases=1 bus1=b.4 r=5 x=0\n"
        + "New Transformer.t phases=1 buses=[c.1.4 d.1.4] kvs=[7.2 .12]\nNew Reactor.bond c.4 d.4 phases=1 r=.01 x=0\n"
        + "New Load.d phases=1 bus1=d.1.4 kv=.12 kw=20",
        31.9279, 2051.982, 0.959897, 1.094765)]
    [InlineData(
        "New Autotrans.t buses=[b c] kvs=[12.47 4.16] kvas=[2000 2000] xhx=5 taps=[1.04 0.99]\n"
        + "New Load.c phases=1 bus1=c.1.2 kv=4.16 kw=400 pf=0.9",
        46.9742, 2422.243, 0.924823, 1.013321)]
    [InlineData(
        "New Autotrans.t windings=3 buses=[b c d] conns=[s w d] kvs=[12.47 4.16 .48]\n"
        + "~ kvas=[2000 2000 500] xhx=5 xht=14 xxt=8\nNew Load.d bus1=d conn=delta kv=.48 kw=300\n"
        + "New Load.c phases=1 bus1=c.1.2 kv=4.16 kw=400 pf=0.9",
        59.0880, 2747.916, 0.933775, 1.011385)]
    public void Transformers(string commands, double lossKw, double importKw, double lowestPu, double highestPu) =>
        AssertFlow(commands, lossKw, importKw, lowestPu, highestPu);

    [Theory]
    [InlineData(
        "Edit Load.b model=1 cvrwatts=.8 cvrvars=3 zipv=[.2 .3 .5 .6 .1 .3 0]\nNew Load.low like=b bus1=a kv=14 kw=300\n"
        + "New Load.high like=b bus1=a kv=11 kw=300",
        44.0381, 2642.091, 0.954026, 1.013523)]
    [InlineData(
        "Edit Load.b model=2 cvrwatts=.8 cvrvars=3 zipv=[.2 .3 .5 .6 .1 .3 0]\nNew Load.low like=b bus1=a kv=14 kw=300\n"
        + "New Load.high like=b bus1=a kv=11 kw=300",
        41.7962, 2600.893, 0.957069, 1.013218)]
    [InlineData(
        "Edit Load.b model=3 cvrwatts=.8 cvrvars=3 zipv=[.2 .3 .5 .6 .1 .3 0]\nNew Load.low like=b bus1=a kv=14 kw=300\n"
        + "New Load.high like=b bus1=a kv=11 kw=300",
        43.5719, 2642.021, 0.955742, 1.013468)]
    [InlineData(
        "Edit Load.b model=4 cvrwatts=.8 cvrvars=3 zipv=[.2 .3 .5 .6 .1 .3 0]\nNew Load.low like=b bus1=a kv=14 kw=300\n"
        + "New Load.high like=b bus1=a kv=11 kw=300",
        42.5126, 2620.274, 0.957092, 1.013362)]
    [InlineData(
        "Edit Load.b model=5 cvrwatts=.8 cvrvars=3 zipv=[.2 .3 .5 .6 .1 .3 0]\nNew Load.low like=b bus1=a kv=14 kw=300\n"
        + "New Load.high like=b bus1=a kv=11 kw=300",
        42.8209, 2619.690, 0.955648, 1.013360)]
    [InlineData(
        "Edit Load.b model=6 cvrwatts=.8 cvrvars=3 zipv=[.2 .3 .5 .6 .1 .3 0]\nNew Load.low like=b bus1=a kv=14 kw=300\n"
        + "New Load.high like=b bus1=a kv=11 kw=300",
        44.1370, 2644.268, 0.953925, 1.013492)]
    [InlineData(
        "Edit Load.b model=7 cvrwatts=.8 cvrvars=3 zipv=[.2 .3 .5 .6 .1 .3 0]\nNew Load.low like=b bus1=a kv=14 kw=300\n"
        + "New Load.high like=b bus1=a kv=11 kw=300",
        43.6680, 2644.188, 0.955644, 1.013437)]
    [InlineData(
        "Edit Load.b model=8 cvrwatts=.8 cvrvars=3 zipv=[.2 .3 .5 .6 .1 .3 0]\nNew Load.low like=b bus1=a kv=14 kw=300\n"
        + "New Load.high like=b bus1=a kv=11 kw=300",
        43.0759, 2626.871, 0.955626, 1.013383)]
    [InlineData("Edit Load.b kv=30", 7.3756, 771.696, 0.986718, 1.029609)]
    [InlineData("Edit Load.b conn=delta phases=2 bus1=b.1.2.3", 31.9599, 2031.960, 0.981223, 1.012794)]
    [InlineData("Edit Load.b bus1=b.1.2.3.4 model=2", 29.4176, 1998.153, 0.964583, 1.016623)]
    [InlineData("Edit Load.b xfkva=2000 allocationfactor=.7 pf=.95", 24.4864, 1824.354, 0.968103, 1.020290)]
    [InlineData("Edit Load.b pf=.95 xfkva=2000\nSet allocationfactors=.3", 10.7623, 1080.762, 0.981408, 1.027266)]
    [InlineData("Edit Load.b kwh=200000 cfactor=3 pf=-.95", 13.5281, 1346.861, 0.988029, 1.032073)]
    [InlineData("Edit Load.b status=exempt\nSet loadmult=1.5 year=4 %growth=3", 51.0052, 2492.864, 0.938861, 1.023755)]
    [InlineData("Edit Load.b model=6\nSet loadmult=.5", 9.4412, 1009.441, 0.986130, 1.016283)]
    [InlineData(
        "New Loadshape.kw npts=3 mult=[100 700 300] qmult=[50 90 200] useactual=yes\nLoad.b.yearly=kw",
        12.0109, 1212.011, 0.982003, 1.027913)]
    public void Loads(string commands, double lossKw, double importKw, double lowestPu, double highestPu) =>
        AssertFlow(commands, lossKw, importKw, lowestPu, highestPu);

    [Theory]
    [InlineData("New Generator.g bus1=b kv=11 kw=900 kvar=300 model=1", 11.2849, 1047.358, 0.978783, 1.027274)]
    [InlineData("New Generator.g bus1=b kv=12 kw=900 kvar=300 model=2", 11.0735, 1030.523, 0.979066, 1.027448)]
    [InlineData("New Generator.g bus1=b kv=14 kw=900 kvar=300 model=4", 12.8235, 1135.770, 0.975696, 1.026522)]
    [InlineData("New Generator.g bus1=b kv=12.47 kw=900 kvar=300 model=5", 11.7890, 1111.789, 0.978169, 1.025888)]
    [InlineData("New Generator.g bus1=b kv=14 kw=900 pf=1 model=7", 14.4651, 1128.744, 0.971984, 1.021792)]
    [InlineData("New Generator.g bus1=b.1 kv=7.2 phases=1 kw=200", 15.7322, 1510.879, 0.989999, 1.014377)]
    [InlineData(
        "New Generator.g bus1=b kv=12.47 kw=900 model=3 vpu=1.005 maxkvar=2000 minkvar=-2000",
        11.1914, 1111.191, 0.980757, 1.026908)]
    [InlineData("New Generator.g phases=1 bus1=b.1.2 conn=delta kv=11 kw=600 pf=-.95", 27.7701, 1823.644, 0.958471, 1.020462)]
    [InlineData(
        "New XYcurve.e npts=3 xarray=[.1 .4 1] yarray=[.86 .93 .97]\nNew XYcurve.t npts=2 xarray=[25 75] yarray=[1 .8]\n"
        + "New PVSystem.p bus1=b pmpp=900 kva=800 irrad=.9 temp=50 effcurve=e p-tcurve=t pf=.95",
        14.8335, 1312.017, 0.975079, 1.023675)]
    [InlineData("New PVSystem.p phases=1 bus1=b.2 kv=7.2 pmpp=600 kva=500 pf=-.9", 30.5152, 1623.630, 0.979811, 1.012251)]
    [InlineData(
        "New PVSystem.p phases=1 bus1=b.2 kv=7.2 pmpp=600 kva=500 pf=.9 pfpriority=yes",
        29.6126, 1579.613, 0.966338, 1.046950)]
    [InlineData(
        "New PVSystem.p phases=1 bus1=b.2 kv=7.2 pmpp=600 kva=500 kvar=300 kvarmax=200",
        29.4548, 1571.197, 0.967034, 1.045709)]
    [InlineData(
        "New PVSystem.p phases=1 bus1=b.2 kv=7.2 pmpp=600 kva=500 irrad=.1 kvar=100",
        31.0388, 2031.039, 0.959183, 1.023228)]
    [InlineData(
        "New PVSystem.p phases=1 bus1=b.2 kv=7.2 pmpp=600 kva=500 irrad=.7 kvar=400 wattpriority=yes",
        30.1715, 1610.545, 0.964141, 1.050392)]
    [InlineData("New Storage.s bus1=b kwrated=500 kwhrated=900 ", 30.9384, 2035.938, 0.961981, 1.016861)]
    [InlineData(
        "New Storage.s bus1=b kwrated=500 kwhrated=900 kva=600 state=discharging %discharge=60 pf=.9",
        22.6093, 1722.609, 0.968676, 1.020440)]
    [InlineData("New Storage.s bus1=b kwrated=500 kwhrated=900 %stored=50 kw=-200", 36.0630, 2236.063, 0.959648, 1.015969)]
    public void Generation(string commands, double lossKw, double importKw, double lowestPu, double highestPu) =>
        AssertFlow(commands, lossKw, importKw, lowestPu, highestPu);

    [Theory]
    [InlineData("New Capacitor.k bus1=b kvar=900 numsteps=3 states=[1 0 1]", 26.9209, 2026.921, 0.973532, 1.025536)]
    [InlineData("New Capacitor.k bus1=b numsteps=2 kvar=[300 300] conn=delta", 26.5192, 2026.519, 0.980521, 1.029345)]
    [InlineData("New Capacitor.k bus1=b bus2=b.4.4.4 cuf=12", 26.5265, 2026.527, 0.976435, 1.026591)]
    [InlineData("New Capacitor.k bus1=b kvar=900 harm=4.7", 26.8757, 2026.921, 0.980190, 1.030555)]
    [InlineData("New Capacitor.k bus1=b cmatrix=[12|-2 10|-1 -3 14]", 25.9311, 2025.931, 0.980282, 1.025473)]
    [InlineData(
        "New Capacitor.k b c cuf=900\nNew Load.c phases=1 bus1=c.2 kv=7.2 kw=900 pf=0.9",
        83.8687, 2964.468, 0.932344, 1.028442)]
    [InlineData("New Reactor.k bus1=b.1.3 phases=1 conn=delta kvar=300 rp=9000", 34.7271, 2051.165, 0.954577, 1.017220)]
    [InlineData(
        "New Reactor.k b c rmatrix=[1|.2 1|.1 .2 1] xmatrix=[3|1 3|1 1 2]\n"
        + "New Load.c phases=1 bus1=c.2 kv=7.2 kw=900 pf=0.9",
        96.1452, 2858.184, 0.889020, 1.043754)]
    [InlineData(
        "New Reactor.k b c z1=[1 2] z2=[.5 1] z0=[2 5]\nNew Load.c phases=1 bus1=c.2 kv=7.2 kw=900 pf=0.9",
        99.3721, 2862.731, 0.889533, 1.044224)]
    [InlineData("New Fault.f bus1=b.2 r=60", 69.0211, 2881.501, 0.945933, 1.024100)]
    [InlineData("New Line.x b.1 b.2 phases=1 r1=0 x1=900 c1=0", 34.1710, 2034.171, 0.955434, 1.015012)]
    public void Shunts(string commands, double lossKw, double importKw, double lowestPu, double highestPu) =>
        AssertFlow(commands, lossKw, importKw, lowestPu, highestPu);

    [Theory]
    [InlineData("Edit Vsource.source isc3=5000 isc1=4000 x0r0=2", 31.2137, 2031.214, 0.953737, 1.015135)]
    [InlineData("Edit Vsource.source r1=.3 x1=1.2", 30.9591, 2030.959, 0.959507, 1.014904)]
    [InlineData("Edit Vsource.source puz1=[.1 .6] puz2=[.1 .4] basemva=50", 31.2273, 2031.227, 0.955529, 1.011186)]
    [InlineData("Edit Vsource.source model=ideal sequence=negative", 29.7821, 2029.782, 0.983912, 1.019994)]
    [InlineData("New Vsource.two bus1=b basekv=12.47 angle=-1 z1=[1 4]", 19.1073, 2019.107, 0.984969, 1.014841)]
    [InlineData(
        "Edit Vsource.source phases=1 bus1=s.1 basekv=7.2 z1=[.2 1]\n"
        + "New Vsource.b phases=1 bus1=s.2 basekv=7.3 angle=-120 z1=[.2 1]\n"
        + "New Vsource.c phases=1 bus1=s.3 basekv=7.1 angle=120 z1=[.2 1]",
        31.0391, 2031.039, 0.960277, 1.008295)]
    public void Sources(string commands, double lossKw, double importKw, double lowestPu, double highestPu) =>
        AssertFlow(commands, lossKw, importKw, lowestPu, highestPu);

    [Theory]
    [InlineData(
        "New Transformer.r buses=[b c] kvs=[12.47 12.47] kvas=[5000 5000] xhl=0.1\nNew Line.cd c d pole 2 units=km\n"
        + "New Load.d bus1=d kw=900\nNew RegControl.r transformer=r winding=2 vreg=122 band=1 r=3 x=6 ptphase=min",
        70.4093, 2978.046, 0.940971, 1.078530)]
    [InlineData(
        "New Transformer.r buses=[b c] kvs=[12.47 12.47] kvas=[5000 5000] xhl=0.1\nNew Line.cd c d pole 2 units=km\n"
        + "New Load.d bus1=d kw=900\nNew RegControl.r transformer=r winding=2 vreg=124 band=1 ldc_z=4 vlimit=130",
        70.9629, 2992.337, 0.941176, 1.090167)]
    [InlineData(
        "New Transformer.r buses=[b c] kvs=[12.47 12.47] kvas=[5000 5000] xhl=0.1\nNew Line.cd c d pole 2 units=km\n"
        + "New Load.d bus1=d kw=900\nNew RegControl.r transformer=r winding=2 vreg=122 band=1 bus=d.3",
        69.8457, 2959.791, 0.940893, 1.036592)]
    [InlineData(
        "New Transformer.r buses=[b c] kvs=[12.47 12.47] kvas=[5000 5000] xhl=0.1\nNew Line.cd c d pole 2 units=km\n"
        + "New Load.d bus1=d kw=900\nNew RegControl.r transformer=r winding=2 vreg=122 tapwinding=1",
        69.8538, 2966.385, 0.940874, 1.065880)]
    [InlineData(
        "New Transformer.r buses=[b c] kvs=[12.47 12.47] kvas=[5000 5000] xhl=0.1\nNew Line.cd c d pole 2 units=km\n"
        + "New Load.d bus1=d kw=900\nNew RegControl.r transformer=r winding=2 tapnum=7 maxtapchange=0",
        69.8457, 2959.791, 0.940893, 1.036592)]
    [InlineData(
        "New Transformer.r buses=[b c] kvs=[12.47 12.47] kvas=[5000 5000] xhl=0.1\nNew Line.cd c d pole 2 units=km\n"
        + "New Load.d bus1=d kw=900\nNew RegControl.r transformer=r winding=2 vreg=125\nSet controlmode=off",
        69.3374, 2950.566, 0.935274, 1.011313)]
    [InlineData(
        "New Transformer.r buses=[b c] kvs=[12.47 12.47] kvas=[5000 5000] xhl=0.1\nNew Line.cd c d pole 2 units=km\n"
        + "New Load.d bus1=d kw=900\nNew RegControl.r transformer=r winding=2 vreg=124 cogen=yes revvreg=118\n"
        + "New Generator.g bus1=d kw=2000 pf=1",
        23.4452, 923.445, 0.963885, 1.035773)]
    [InlineData(
        "New Transformer.r buses=[b c] kvs=[12.47 12.47] kvas=[5000 5000] xhl=0.1\nNew Line.cd c d pole 2 units=km\n"
        + "New Load.d bus1=d kw=900\n"
        + "New RegControl.r transformer=r winding=2 vreg=124 reversible=yes revneutral=yes tapnum=3\n"
        + "New Generator.g bus1=d kw=2000 pf=1",
        23.6393, 923.639, 0.963871, 1.015848)]
    [InlineData(
        "New Capacitor.k bus1=b kvar=900 numsteps=3\nNew CapControl.k Line.ab 1 k kvar on=400 off=-100",
        26.9209, 2026.921, 0.973532, 1.025536)]
    [InlineData(
        "New Capacitor.k bus1=b kvar=900 numsteps=3 states=[1 0 0]\nNew CapControl.k Line.ab 2 k voltage on=118 off=126",
        26.7909, 2026.791, 0.979358, 1.029927)]
    [InlineData(
        "New Capacitor.k bus1=b kvar=900 numsteps=3\nNew CapControl.k Line.ab 1 k pf on=.9 off=.99",
        28.2767, 2028.277, 0.967760, 1.021190)]
    [InlineData(
        "New Capacitor.k bus1=b kvar=900\nNew CapControl.k Line.ab 1 k current ctratio=1 on=300 off=200",
        30.8141, 2030.814, 0.962040, 1.016887)]
    public void Controls(string commands, double lossKw, double importKw, double lowestPu, double highestPu) =>
        AssertFlow(commands, lossKw, importKw, lowestPu, highestPu);

    private static void AssertFlow(string commands, double lossKw, double importKw, double lowestPu, double highestPu)
    {
        NetworkFile file = NetworkText.Read($"{Feeder}\n{commands}");
        NetworkFlow flow = file.Network.WithLoops(file.Network.OpenBranches()).Solve(file.Network.OpenBranches());
        double[] phasesPu =
        [
            .. flow.Phases.Where((_, bus) => !file.Network.Buses[bus].IsInternal)
                .SelectMany(bus => bus?.NodesPu ?? []).Select(pu => pu.Magnitude).Where(pu => pu > 0.7),
        ];

        Assert.Equal(lossKw, flow.LossKw, 1e-3);
        Assert.Equal(importKw, flow.ImportKw, 1e-2);
        Assert.Equal(lowestPu, phasesPu.Min(), 2e-6);
        Assert.Equal(highestPu, phasesPu.Max(), 2e-6);
        Assert.True(file.Network.HasPhases);
    }
}
