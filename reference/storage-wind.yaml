# As storage-solar, but a surplus of wind can last for days.
network: ieee33
scenarios: {series: public-data/profiles/year-hourly.csv}
limits: {voltage_pu: [0.9, 1.05]}
switching: none
generators:
  - {name: wind, profile: wind, buses: [18], max_kw: 10000}
storage: {buses: [18], max_kw: 1000, max_kwh: 12000, efficiency: 0.85}
objectives: [hosting_kw]
