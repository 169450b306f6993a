# N-1 over a day. Evaluate a plan against it; {} is the network as given.
network: taiwan83
scenarios: {series: one-day.csv}
limits: {voltage_pu: [0.9, 1.05], current_a: 400}
sops: {branches: ties, max_kva: 3000, step_kva: 100}
contingencies: {branches: all}
costs: {unserved_per_kwh: 10}
objectives: [annual_cost]
