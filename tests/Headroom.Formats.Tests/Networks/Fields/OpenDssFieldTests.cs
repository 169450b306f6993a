using Headroom.Formats.Networks;
using Headroom.Formats.Networks.OpenDss;

namespace Headroom.Formats.Tests.Networks.Fields;

/// <summary>
/// The properties of the classes that a balanced script may have. An underscore stands for a space within a list.
/// </summary>
public sealed class OpenDssFieldTests : FieldTests
{
    private const string Matrix = "[0.5|0.2_0.5|0.2_0.2_0.5]";

    private protected override string SampleText => """
        vsource name=source basekv=110 pu=1.02
        linecode name=cable r1=0.3 x1=0.4 units=km
        xfmrcode name=unit kvs=[110_20] kvas=[10000_10000] wdg=1 %r=0.4 tap=1.0125
        transformer name=T buses=[sourcebus_2] kvs=[110_20] kvas=[10000_10000] wdg=1 %r=0.5 tap=1.0125
        transformer name=U buses=[sourcebus_7] xfmrcode=unit
        line name=A bus1=2 bus2=4 r1=0.3 x1=0.4
        line name=B bus1=2 bus2=3 linecode=cable length=500 units=m
        swtcontrol name=S switchedobj=line.A
        fuse name=F monitoredobj=line.A ratedcurrent=200
        regcontrol name=R transformer=T ptratio=530 enabled=no
        load name=L bus1=3 kv=20 kw=1000
        generator name=G bus1=3 kv=20 kw=500
        xycurve name=half npts=1 points=[1_0.5]
        pvsystem name=P bus1=3 pmpp=450
        capacitor name=C bus1=3 kv=20 kvar=300
        reactor name=X bus1=3 kv=20 kvar=200
        set mode=snap
        """;

    private protected override string Table => $"""
        vsource used basekv=111 pu=1.01 mvasc3=900 x1r1 isc3=9000 r1 x1 z1=[1_2] puz1=[0.01_0.02] puz1=[0.01_0.02]&basemva=50
          model=ideal angle
        vsource inert mvasc1 x0r0 isc3=9000&isc1 r1&r0 r1&x0 scantype r1&z0=[1_2] r1&z2=[1_2] r1&puz0=[1_2] r1&puz2=[1_2] spectrum
        vsource warned frequency sequence yearly daily duty puzideal basefreq
        vsource refused bus1=x~supply phases=0 bus2=x enabled=no~no+source like=none~defined
        line used bus1=3 bus2=9 linecode=cable length r1=0.1 x1=0.1 c1 b1 linecode=cable&rmatrix={Matrix}
          linecode=cable&xmatrix={Matrix} linecode=cable&cmatrix={Matrix} normamps basefreq=50 switch=yes units=km enabled=no
        line inert r0 x0 c0 rg xg rho earthmodel b0 seasons linetype faultrate pctperm repair
        line warned rmatrix={Matrix}~no+effect wires cncables tscables ratings emergamps
        line refused phases=0 geometry=x~linegeometry.x spacing=x~linespacing.x like=none~defined
        linecode used r1=0.1 x1=0.1 c1 b1 rmatrix={Matrix} xmatrix={Matrix} cmatrix={Matrix} normamps basefreq=50 units=mi
        linecode inert r0 x0 c0 faultrate pctperm repair rg xg rho neutral kron b0 seasons linetype
        linecode warned ratings emergamps
        linecode refused nphases=0 like=none~defined
        transformer used enabled=no kv=111 kva=20000 tap=1.025 %r=0.3 kvs=[111_20] kvas=[9000_9000] taps=[1.025_1] xhl=8 x12=8
          xscarray=[8] %loadloss=1 %noloadloss=0.1 %imag=0.5 %rs=[0.3_0.3] normhkva=9000 maxtap=1.05 mintap=0.95 numtaps=10
          wdg=2 buses=[sourcebus_3] xfmrcode=unit conn=delta conns=[wye_delta] conn=delta&leadlag=lead
        transformer inert rneut xneut xht xlt thermal n m flrise hsrise sub subname ppm_antifloat bank xrconst x13
          x23 wdgcurrents core rdcohms seasons faultrate pctperm repair
        transformer warned emerghkva ratings normamps emergamps basefreq
        transformer refused phases=0 windings=1 bus=x~supply like=none~defined
        xfmrcode used kv=111 kva=20000 tap=1.025 %r=0.3 kvs=[111_20] kvas=[9000_9000] taps=[1.025_1] xhl=8 x12=8 xscarray=[8]
          %loadloss=1 %noloadloss=0.1 %imag=0.5 %rs=[0.3_0.3] normhkva=9000 maxtap=1.05 mintap=0.95 numtaps=10 wdg=2
          conn=delta conns=[wye_delta]
        xfmrcode inert rneut xneut xht xlt thermal n m flrise hsrise ppm_antifloat x13 x23 rdcohms seasons
        xfmrcode warned emerghkva ratings
        xfmrcode refused phases=0 windings=1 like=none~defined
        load used bus1=2 model=2&kv=21 kw pf=0.8 model=2 yearly=x daily=x kvar set:loadmult=2&status=fixed vminnorm=0.95 xfkva
          xfkva=900&allocationfactor=0.7 kva kwh kwh=9000&kwhdays kwh=9000&cfactor model=8&zipv=[1_0_0_1_0_0_0.8] enabled=no
        load inert conn rneut xneut class %mean %stddev numcust %seriesrl relweight puxharm xrharm spectrum
        load always-warned vminpu vmaxpu vlowpu~vminpu
        load warned model=4&cvrwatts~replaced model=4&cvrvars~replaced duty growth vminemerg cvrcurve basefreq
        load refused phases=0 like=none~defined
        generator used bus1=2 model=2&kv=21 kw pf=0.8 kvar model=2 yearly=x daily=x set:genmult=2&status=fixed
          model=3&maxkvar=9000&minkvar=-9000&vpu=1.01 model=3&vpu=1.05&maxkvar model=3&vpu=0.95&minkvar=-7 enabled=no
        generator inert conn rneut xneut class pvfactor forceon kva mva xd xdp xdpp h d userdata shaftmodel shaftdata
          dutystart debugtrace balanced xrdp fuelkwh %fuel %reserve refuel dynamiceq dynout spectrum
        generator warned vminpu vmaxpu duty dispmode dispvalue usermodel usefuel basefreq
        generator refused phases=0 like=none~defined
        pvsystem used bus1=2 irradiance=0.5 pmpp %pmpp pf=0.9 kvar kva yearly=x daily=x kvar=400&wattpriority=yes enabled=no
          %cutout=95 kvar=400&pfpriority=yes kvar=100&irradiance=0.5&%pminnovars=60 kvar=400&irradiance=0.5&%pminkvarmax=90
          kvar=100&kvarmax kvar=-100&kvarmaxabs effcurve=half p-tcurve=half
        pvsystem inert %cutin kv temperature conn %r %x balanced tyearly tdaily tduty class userdata debugtrace varfollowinverter
          dutystart kvdc kp pitol safevoltage safemode dynamiceq dynout amplimitgain spectrum
        pvsystem warned model vminpu vmaxpu limitcurrent duty usermodel controlmode amplimit basefreq
        pvsystem refused phases=0 like=none~defined
        capacitor used bus1=2 bus2=9 kvar kv=21 cuf cuf&conn=delta cuf&numsteps=2 states=[0] bus2=9&normamps r enabled=no
        capacitor inert faultrate pctperm repair
        capacitor warned emergamps basefreq
        capacitor phased xl harm
        capacitor refused phases=0 cmatrix like=none~defined
        reactor used bus1=2 bus2=9 kvar kv=21 x=900&conn=delta r x=900 z1=[9_900] z=[9_900] lmh=9000 bus2=9&normamps
          enabled=no
        reactor inert z2 z0 rcurve lcurve faultrate pctperm repair
        reactor warned parallel emergamps basefreq
        reactor phased rp
        reactor refused phases=0 rmatrix xmatrix like=none~defined
        swtcontrol used switchedobj=line.B switchedterm=2 action=open normal=open state=open
        swtcontrol inert delay reset basefreq
        swtcontrol warned lock enabled=no~swtcontrol.S
        swtcontrol refused like=none~defined
        fuse used monitoredobj=line.B monitoredterm=2 ratedcurrent
        regcontrol used transformer=none winding=2 tapwinding=2 tapnum=3
        regcontrol phased enabled=yes
        set used loadmult=2 genmult=2 normvminpu=0.95 normvmaxpu=1.05 voltagebases=[115_20] load:xfkva=900&allocationfactors
          load:kwh=9000&cfactors
        set warned loadmodel mode=daily year frequency cktmodel emergvminpu emergvmaxpu %normal %growth
          defaultdaily defaultyearly seasonrating
        """;

    private protected override IEnumerable<string> KnownFields =>
        DssClasses.Properties.SelectMany(kind => kind.Value, (kind, name) => $"{kind.Key}.{name}");

    private protected override NetworkFile Read(Elements elements) => NetworkText.Read(string.Join(
        '\n',
        from element in elements.All
        let settings =
            element.Fields.Where(each => each.Key != "name").Select(each => $"{each.Key}={each.Value.Replace('_', ' ')}")
        let command = element.Table == "set" ? "Set" : $"New {element.Table}.{element.Fields["name"]}"
        select $"{command} {string.Join(' ', settings)}"));
}
