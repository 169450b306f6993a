# Diaaeldin et al., Energies 12, 2019, Table 2: strategies 1 to 3, which have no SOPs.
network: ieee33
limits: {voltage_pu: [0.95, 1.05], current_a: 300, bus_backfeed: false, overcompensation: false}
generators:
  - {name: dg, buses: all, max_units: 3, max_kw: 1000}
objectives: [loss_kw]
search: {method: dc-hss, generations: 15}
campaign:
  strategy:
    1: {switching: static, generators: null}
    2: {switching: none}
    3: {switching: static}
  scenarios.load_scale: [0.5, 1, 1.6]
