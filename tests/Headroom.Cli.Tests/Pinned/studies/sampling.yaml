network: ieee33
scenarios: {series: day.csv, sample: {count: 3000, load_spread: 0.15, seed: 3}}
limits: {voltage_pu: [0.9, 1.04], risk: 0.02}
switching: none
generators:
  - {name: pv, profile: pv, buses: [18, 33], max_units: 1, max_kw: 4000, step_kw: 50}
objectives: [hosting_kw, loss_kw]
search: {population: 4}
