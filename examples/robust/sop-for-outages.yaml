# SOPs that do not pay by the losses that they save, and do once outages are priced. No tie can be closed in time.
network: ieee33
scenarios: {series: one-day.csv}
switching: none
sops: {branches: ties, max_units: 2, max_kva: 1500, step_kva: 100}
costs: {unserved_per_kwh: 10}
objectives: [annual_cost]
search: {population: 24, generations: 8}
campaign:
  outages:
    ignored: {}
    priced: {contingencies: {branches: [6, 18, 22, 25], hours_per_year: 4, restore_by_switching: false}}
