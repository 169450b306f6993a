# Gallego et al., Energies 15:3063, 2022, Table 5: two kinds of generator, a fifth of the load, any bus.
network: taiwan83
limits: {generation_kw: 5670}
switching: static
generators:
  - {name: inverter, buses: all, max_units: 3, max_kw: 1000, min_power_factor: 0.95}
  - {name: unity, buses: all, max_units: 3, max_kw: 1000}
objectives: [loss_kw]
