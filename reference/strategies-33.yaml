# Diaaeldin et al., Energies 12, 2019, strategy 9 (switching, generators and SOPs together), lossless converters.
network: ieee33
limits: {voltage_pu: [0.95, 1.05], current_a: 300, bus_backfeed: false, overcompensation: false}
switching: static
generators:
  - {name: dg, buses: all, max_units: 3, max_kw: 1000}
sops: {branches: all, max_units: 5, max_kva: 1000, loss_factor: 0}
objectives: [loss_kw]
search: {method: dc-hss}
