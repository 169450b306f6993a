# The applicants of connect-wires, with the open points free to move.
network: public-data/converted/oberrhein
scenarios: {series: public-data/profiles/year-hourly.csv}
limits: {voltage_pu: [0.95, 1.07]}
switching: static
connections:
  - {name: quarry, bus: 147, kw: 5500, profile: pv}
  - {name: depot, bus: 48, kw: 4500, kind: load, profile: load, power_factor: 0.98}
  - {name: ridge, bus: 155, kw: 6000, profile: wind}
  - {name: meadow, bus: 162, kw: 14000, profile: pv}
upgrades:
  - {name: al500, branches: lines, r_ohm_per_km: 0.0605, x_ohm_per_km: 0.1, b_us_per_km: 125, max_a: 609, cost_per_km: 110000, years: 40}
  - {name: second-circuit, branches: lines, parallel: true, cost_per_km: 90000, years: 40}
  - {name: second-transformer, branches: transformers, parallel: true, cost: 1000000, years: 40}
costs: {per_switch_change: 500}
objectives: [annual_cost]
