# Diaaeldin et al., Energies 13:5446, 2020, deterministic case, held to the 16 generators of its best plan.
network: taiwan83
limits: {voltage_pu: [0.95, 1.05], current_a: 300, export_kw: 0}
switching: static
generators:
  - {name: dg, buses: all, max_units: 16, max_kw: 30000, curtailment: 1}
sops: {branches: all, max_kva: 5000, step_kva: 100, loss_factor: 0.02}
objectives: [hosting_percent, annual_cost]
decision: {method: topsis, weights: [3, 1]}
