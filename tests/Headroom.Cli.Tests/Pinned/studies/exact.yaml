network: civanlar16
generators:
  - {name: dg, buses: [7, 12], max_units: 1, max_kw: 4000, step_kw: 1000}
objectives: [loss_kw]
search: {method: exact, population: 6}
