# The same again, with reactive power, curtailment, SOPs and batteries allowed too.
network: public-data/converted/oberrhein
scenarios: {series: public-data/profiles/year-hourly.csv}
limits: {voltage_pu: [0.95, 1.07]}
switching: static
connections:
  - {name: quarry, bus: 147, kw: 5500, profile: pv, min_power_factor: 0.95, curtailment: 0.03}
  - {name: depot, bus: 48, kw: 4500, kind: load, profile: load, power_factor: 0.98}
  - {name: ridge, bus: 155, kw: 6000, profile: wind, min_power_factor: 0.95, curtailment: 0.03}
  - {name: meadow, bus: 162, kw: 14000, profile: pv, min_power_factor: 0.95, curtailment: 0.03}
upgrades:
  - {name: al500, branches: lines, r_ohm_per_km: 0.0605, x_ohm_per_km: 0.1, b_us_per_km: 125, max_a: 609, cost_per_km: 110000, years: 40}
  - {name: second-circuit, branches: lines, parallel: true, cost_per_km: 90000, years: 40}
  - {name: second-transformer, branches: transformers, parallel: true, cost: 1000000, years: 40}
sops: {branches: ties, max_units: 2, max_kva: 3000, step_kva: 100}
storage: {buses: [48, 147, 155, 162], max_units: 2, max_kw: 3000, max_kwh: 12000, cost_per_kw: 287, cost_per_kwh: 250, years: 15}
costs: {per_switch_change: 500, curtailed_per_kwh: 0.08}
objectives: [annual_cost]
