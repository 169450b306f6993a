# The most solar that bus 18 hosts uncurtailed, when a battery may stand there too.
network: ieee33
scenarios: {series: public-data/profiles/year-hourly.csv}
limits: {voltage_pu: [0.9, 1.05]}
switching: none
generators:
  - {name: pv, profile: pv, buses: [18], max_kw: 10000}
storage: {buses: [18], max_kw: 1000, max_kwh: 4000, efficiency: 0.85}
objectives: [hosting_kw]
