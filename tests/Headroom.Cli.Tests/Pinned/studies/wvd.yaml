network: ieee33
limits: {voltage_pu: [0.94, 1.05]}
generators:
  - {name: dg, buses: [14, 30], max_kw: 3000, step_kw: 100, cost_per_kw: 20}
objectives: [hosting_kw, annual_cost]
search: {population: 6, reconfiguration: wvd}
