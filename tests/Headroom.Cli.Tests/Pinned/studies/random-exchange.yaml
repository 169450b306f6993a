network: ieee33
generators:
  - {name: dg, buses: [14, 30], max_kw: 3000, step_kw: 100}
objectives: [hosting_kw, loss_kw]
search: {population: 4, reconfiguration: random-exchange}
