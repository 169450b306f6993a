network: ieee33
scenarios: {series: day.csv}
switching: none
generators:
  - {name: pv, profile: pv, buses: [17, 32], min_units: 2, min_kw: 800, max_kw: 800}
sops: {branches: ties, max_units: 1, max_kva: 600, step_kva: 200}
robustness: {tolerance: {loss_kw: 20, voltage_deviation: 0.2}, reference_radius: 0.2}
objectives: [annual_cost, robust_voltage_deviation]
search: {population: 4}
