# Gallego et al., Energies 15:3063, 2022, Table 10: three generators at unity power factor.
network: baran69
limits: {generation_kw: 2469.1}
switching: static
generators:
  - {name: dg, buses: all, max_units: 3, max_kw: 1441.5}
objectives: [loss_kw]
