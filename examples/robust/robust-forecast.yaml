# robust-day.yaml with plain and with robust objectives. A plan whose robustness_radius is 0.2 or more keeps its losses within 22 kW
# when the load or the sun alone is 20 % off, or both are 14 % off.
network: ieee33
scenarios: {series: one-day.csv}
limits: {voltage_pu: [0.95, 1.05]}
switching: none
generators:
  - {name: pv, profile: pv, buses: [10, 17, 22, 25, 32], min_units: 5, min_kw: 800, max_kw: 800, curtailment: 0.1}
sops: {branches: ties, max_kva: 500, step_kva: 50, loss_factor: 0.02}
capacitors: {buses: [24, 30], max_kvar: 500, step_kvar: 50, max_switchings_per_day: 5}
demand_response: {buses: [7, 10, 13, 17, 23], max_fraction: 0.2}
contingencies: {branches: [22, 32], hours_per_year: 4, restore_by_switching: false}
robustness: {tolerance: {loss_kw: 22}, reference_radius: 0.2}
costs: {energy_per_kwh: 0.5, capacitor_per_kvar: 10, capacitor_per_switching: 0.25, emission_per_kwh: 0.02, shed_per_kwh: 1, unserved_per_kwh: 10}
objectives: [annual_cost]
search: {population: 32, generations: 12}
decision: {method: fuzzy}
campaign:
  goal:
    plain: {objectives: [annual_cost, voltage_deviation, sop_utilisation]}
    robust: {objectives: [annual_cost, robust_voltage_deviation, robust_sop_utilisation]}
