# How much solar can the Taiwan feeders host over a measured year, and what do SOPs add at what cost?
network: taiwan83
scenarios:
  series: public-data/profiles/year-hourly.csv
  reduce: {method: backward, count: 12}
limits: {voltage_pu: [0.95, 1.05], current_a: 300}
switching: static
generators:
  - {name: pv, profile: pv, buses: [7, 13, 20, 28, 38, 54, 63, 71, 82], max_units: 6, max_kw: 15000, step_kw: 100}
sops: {branches: all, max_units: 3, max_kva: 3000, step_kva: 100, loss_factor: 0.02}
objectives: [hosting_kw, annual_cost]
decision: {method: topsis, weights: [3, 1]}
