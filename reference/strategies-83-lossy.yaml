# Diaaeldin et al., Energies 12, 2019, strategy 9 (switching, generators and SOPs together), lossy converters.
network: taiwan83
limits: {voltage_pu: [0.95, 1.05], current_a: 310, bus_backfeed: false, overcompensation: false}
switching: static
generators:
  - {name: dg, buses: all, max_units: 8, max_kw: 3000, max_kva: 3000, min_power_factor: 0.95}
sops: {branches: all, max_units: 5, max_kva: 1500, loss_factor: 0.02}
objectives: [loss_kw]
search: {method: dc-hss}
