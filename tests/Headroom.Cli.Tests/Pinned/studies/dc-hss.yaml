# One weighted objective, which operation follows, with no bus a producer and no overcompensation.
network: ieee33
limits: {voltage_pu: [0.95, 1.05], current_a: 300, bus_backfeed: false, overcompensation: false}
generators:
  - {name: dg, buses: [7, 8, 24, 25, 30, 32], max_units: 3, max_kw: 1000, curtailment: 1, min_power_factor: 0.8}
sops: {branches: all, max_units: 1, max_kva: 800}
objectives: [{loss_kw: 1, voltage_deviation: 20, load_balance: 10}]
search: {method: dc-hss, population: 6}
