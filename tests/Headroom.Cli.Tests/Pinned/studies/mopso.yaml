# Freely dispatchable units under a limit on export.
network: ieee33
limits: {voltage_pu: [0.95, 1.05], export_kw: 0}
generators:
  - {name: dg, buses: [6, 14, 25, 30], max_units: 2, max_kw: 3000, curtailment: 1, min_power_factor: 0.9}
sops: {branches: ties, max_units: 1, max_kva: 500}
objectives: [hosting_percent, annual_cost]
search: {method: mopso, population: 8}
decision: {method: fuzzy, weights: [2, 1]}
