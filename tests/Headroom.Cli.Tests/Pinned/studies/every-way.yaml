# Connections, and every way to make room for them.
network: valley
scenarios: {series: day.csv}
limits: {voltage_pu: [0.95, 1.05]}
connections:
  - {name: farm, bus: N6, kw: 6000, profile: pv, curtailment: 0.02}
  - {name: depot, bus: S5, kw: 3500, kind: load, profile: load, power_factor: 0.98}
generators:
  - {name: wind, profile: wind, buses: [N4, S3], max_kw: 9000}
upgrades:
  - {name: al240, r_ohm_per_km: 0.122, x_ohm_per_km: 0.112, b_us_per_km: 95, max_a: 421, cost_per_km: 80000, years: 40}
  - {name: link, from: Station, to: S4, length_km: 6, r_ohm_per_km: 0.122, x_ohm_per_km: 0.112, max_a: 421, cost_per_km: 80000}
storage: {buses: [N6, S5], max_kw: 2000, max_kwh: 8000, cost_per_kw: 90, cost_per_kwh: 40, years: 15}
multi_sops: {sites: [[N6, E6, S5]], max_kva: 2000}
costs: {per_switch_change: 500, curtailed_per_kwh: 0.08}
objectives: [hosting_kw, annual_cost]
search: {population: 16, generations: 8}
