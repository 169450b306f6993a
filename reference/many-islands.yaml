# A search that fills a large cluster: many islands, and candidates that are each operated in thousands of scenarios.
network: taiwan83
scenarios: {sample: {count: 4096, load_spread: 0.1, seed: 1}, reduce: {count: 4096}}
limits: {voltage_pu: [0.95, 1.05], current_a: 300}
switching: static
generators:
  - {name: dg, buses: all, max_units: 3, max_kw: 15000, step_kw: 1000}
sops: {branches: all, max_units: 2, max_kva: 3000, step_kva: 500}
objectives: [hosting_kw, annual_cost]
search: {islands: 64, generations: 6}
