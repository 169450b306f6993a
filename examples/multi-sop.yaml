# One soft open point that can reach the tips of three feeders: which ends pay, and how large?
network: valley                   # made up: three 20 kV feeders
scenarios: {series: synthetic-year.csv}
limits: {voltage_pu: [0.95, 1.05]}
switching: none
generators:
  - {name: pv, profile: pv, buses: [N6], max_kw: 12000, step_kw: 100}
multi_sops: {sites: [[N6, E6, S5]], max_kva: 3000, step_kva: 100}   # each end costs half of costs.sop_per_kva
currency: USD
objectives: [hosting_kw, annual_cost]
decision: {weights: [3, 1]}
search: {population: 24, generations: 20}
