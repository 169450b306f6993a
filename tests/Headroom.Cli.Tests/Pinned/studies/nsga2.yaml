# Generators and SOPs on a reduced set, which probes and repairs must grow.
network: taiwan83
scenarios: {series: day.csv, reduce: {count: 2}}
limits: {voltage_pu: [0.95, 1.05], current_a: 300}
generators:
  - {name: pv, profile: pv, buses: [7, 20, 54, 71], max_units: 3, max_kw: 12000, step_kw: 100}
sops: {branches: all, max_units: 2, max_kva: 2000, step_kva: 100}
objectives: [hosting_kw, annual_cost]
search: {population: 8}
