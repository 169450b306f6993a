# Gallego et al., Energies 15:3063, 2022, Table 7: two kinds of generator, a fifth of the load, any bus.
network: mantovani136
limits: {generation_kw: 3662.7}
switching: static
generators:
  - {name: inverter, buses: all, max_units: 2, max_kw: 1000, min_power_factor: 0.95}
  - {name: unity, buses: all, max_units: 2, max_kw: 1000}
objectives: [loss_kw]
