# The limits of grid codes and inverter curves, beside other kinds of device.
network: valley
scenarios: {series: day.csv}
limits: {voltage_pu: [0.93, 1.05], voltage_change_pu: 0.04, one_way: [e1]}
faults: {max_ka: 6.5, source_mva: 2000}
contingencies: {branches: [n2, s2], secure: loads}
connections:
  - {name: farm, bus: N6, kw: 4000, profile: pv, volt_var: ieee1547, volt_watt: [[1.03, 1], [1.07, 0]]}
generators:
  - {name: wind, profile: wind, buses: [E3, S3], max_kw: 9000, curtailment: 0.03, min_power_factor: 0.95}
  - {name: roofs, profile: pv, buses: [N3], max_kw: 4000, volt_var: ieee1547, max_kva: 4000}
sops: {branches: ties, max_units: 1, max_kva: 1000, step_kva: 250}
storage: {buses: [S5], min_kw: 200, max_kw: 500, min_kwh: 500, max_kwh: 1000}
objectives: [hosting_kw, annual_cost]
search: {population: 8, generations: 3}
