# How much solar fits on an unbalanced feeder whose regulators act in every hour, and what does a battery add?
network: orchard.dss              # made up: 12.47 kV, with laterals of one and two phases
scenarios: {series: synthetic-year.csv}
limits: {voltage_pu: [0.95, 1.05], unbalance_percent: 2}
switching: none
generators:
  - {name: pv, profile: pv, buses: [mill, quarry, apple, pear], max_units: 2, max_kw: 4000, step_kw: 50}

# EXAMPLE PRICES, as in battery.yaml.
storage:
  buses: [quarry]
  max_kw: 1000
  step_kw: 250
  max_kwh: 4000
  step_kwh: 1000
  cost_per_kw: 270
  cost_per_kwh: 232
  years: 15

currency: EUR
objectives: [hosting_kw, annual_cost]
search: {population: 16, generations: 6}
