# Diaaeldin et al., Energies 13:5446, 2020, Tables 5 and 11: its three optimisers over WVD reconfiguration, in both cases.
# ten-load-levels.csv holds the figures of its Table 8.
network: taiwan83
limits: {voltage_pu: [0.95, 1.05], current_a: 300, export_kw: 0}
switching: static
generators:
  - {name: dg, buses: all, max_kw: 30000, curtailment: 1}
sops: {branches: all, min_units: 1, max_kva: 5000, step_kva: 100, loss_factor: 0.02}
objectives: [hosting_percent, annual_cost]
search: {reconfiguration: wvd}
decision: {method: topsis, weights: [3, 1]}
campaign:
  case:
    deterministic: {generators.dg.max_units: 16}   # as many as the paper's best plan has
    probabilistic: {scenarios.table: ten-load-levels.csv}
  search.method: [nsga2, mopso, momvo]
