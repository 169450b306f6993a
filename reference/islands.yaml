# A search with many choices on 880 buses, for which one machine is too little.
network: public-data/large/reds880
scenarios: {series: ../examples/robust/one-day.csv, reduce: {count: 4}}
limits: {voltage_pu: [0.95, 1.05], current_a: 150}
switching: static
generators:
  - {name: pv, profile: pv, buses: all, max_units: 40, max_kw: 10000, step_kw: 100}
sops: {branches: ties, max_units: 6, max_kva: 5000, step_kva: 100}
objectives: [hosting_kw, annual_cost]
