# How much more solar fits at the end of a feeder with a battery beside it, and at what cost?
network: valley                   # made up: three 20 kV feeders
scenarios: {series: synthetic-year.csv}
limits: {voltage_pu: [0.95, 1.05]}
switching: none
generators:
  - {name: pv, profile: pv, buses: [N6], max_kw: 10000}

# EXAMPLE PRICES for 2020, from the Danish Energy Agency's catalogue as PyPSA's technology-data tabulates it. The life is assumed.
storage:
  buses: [N6]
  max_kw: 2000
  step_kw: 100
  max_kwh: 8000
  step_kwh: 500
  efficiency: 0.85                # of the round trip
  cost_per_kw: 270
  cost_per_kwh: 232
  years: 15

currency: EUR
objectives: [hosting_kw, annual_cost]
decision: {weights: [6, 1]}
search: {population: 24, generations: 10}
