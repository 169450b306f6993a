# Diaaeldin et al., Energies 12, 2019, as one campaign: every mix of switching, generators and SOPs.
network: ieee33
limits: {voltage_pu: [0.95, 1.05], current_a: 300, bus_backfeed: false, overcompensation: false}
generators:
  - {name: dg, buses: all, max_units: 3, max_kw: 1000}
sops: {branches: all, max_units: 5, max_kva: 1000, loss_factor: 0}
objectives: [loss_kw]
search: {method: dc-hss}
campaign:
  switching: [none, first, static]
  limits.generator_units: [0, 3]
  sops.max_units: [0, 5]
