network: ieee33
scenarios: {series: day.csv, reduce: {count: 2}}
switching: none
sops: {branches: ties, max_units: 1, max_kva: 1200, step_kva: 300}
contingencies: {branches: [6, 18, 25], hours_per_year: 4, restore_by_switching: false}
costs: {unserved_per_kwh: 10}
objectives: [capital_cost, outage_cost]
search: {population: 4}
