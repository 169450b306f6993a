# Sizing with every kind of control, on several feeders of one source.
network: taiwan83
scenarios: {series: day.csv, reduce: {count: 3}}
limits: {voltage_pu: [0.96, 1.04], current_a: 320}
switching: none
generators:
  - {name: pv, profile: pv, buses: [9, 82], max_kw: 12000, min_power_factor: 0.95}
tap_changer: {min_pu: 0.98, max_pu: 1.04, step_pu: 0.01}
demand_response: {buses: [6, 7], max_fraction: 0.3}
objectives: [hosting_kw, loss_kw]
search: {population: 4}
