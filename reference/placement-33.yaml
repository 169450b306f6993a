# Gallego et al., Energies 15:3063, 2022, Table 9: three generators at unity power factor.
network: ieee33
limits: {generation_kw: 2989.5}
switching: static
generators:
  - {name: dg, buses: all, max_units: 3, max_kw: 1279.6}
objectives: [loss_kw]
