# How much solar can eleven feeders in Taiwan host in every hour of a year, and what do soft open points add, at what cost?
# The year is synthetic: it comes from a seeded model of sun, cloud and load, not from meters.
network: taiwan83
scenarios:
  series: synthetic-year.csv
  reduce: {method: backward, count: 12}   # the search starts on 12 hours; every result holds in all 8760
limits: {voltage_pu: [0.95, 1.05], current_a: 300}
switching: static
generators:
  - {name: pv, profile: pv, buses: [7, 13, 20, 28, 38, 54, 63, 71, 82], max_units: 6, max_kw: 15000, step_kw: 100}
sops: {branches: all, max_units: 3, max_kva: 3000, step_kva: 100, loss_factor: 0.02}
costs: {per_switch_change: 500}   # an example figure: give what it costs you to change one switch for good
objectives: [hosting_kw, annual_cost]
decision: {method: topsis, weights: [3, 1]}   # hosting counts three times as much as cost
