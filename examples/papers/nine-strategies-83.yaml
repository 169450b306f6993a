# Diaaeldin et al., Energies 12, 2019, Tables 6 and 7: strategies 4 to 9, with one to five SOPs, lossless and lossy.
network: taiwan83
limits: {voltage_pu: [0.95, 1.05], current_a: 310, bus_backfeed: false, overcompensation: false}
generators:
  - {name: dg, buses: all, max_units: 8, max_kw: 3000, max_kva: 3000, min_power_factor: 0.95}
sops: {branches: all, max_kva: 1500}
objectives: [loss_kw]
search: {method: dc-hss, generations: 15}
campaign:
  sops.loss_factor: [0, 0.02]
  strategy:
    4: {switching: none, generators: null}
    5: {switching: first, generators: null}
    6: {switching: static, generators: null}
    7: {switching: none}
    8: {switching: first}
    9: {switching: static}
  sops.max_units: [1, 2, 3, 4, 5]
  scenarios.load_scale: [0.5, 1, 1.3]
