# Some limits are broken before anything is built.
network: ieee33
scenarios: {series: day.csv}
limits: {voltage_pu: [0.93, 1.05], current_a: 200, export_kw: 2500}
generators:
  - {name: pv, profile: pv, max_kw: 1}
objectives: [hosting_kw]
