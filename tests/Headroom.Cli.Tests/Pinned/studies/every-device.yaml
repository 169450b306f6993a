# One plan with every device, in every outage and under forecast errors.
network: ieee33
scenarios: {series: day.csv}
limits: {voltage_pu: [0.95, 1.05], current_a: 200, export_kw: 500}
generators:
  - {name: pv, profile: pv, max_kw: 3000, curtailment: 0.2, min_power_factor: 0.9, max_kva: 2200, cost_per_kw: 7.3}
  - {name: wind, profile: wind, max_kw: 3000, cost_per_kw: 11.1}
sops: {max_kva: 1000}
capacitors: {max_kvar: 600, step_kvar: 150, max_switchings_per_day: 2}
tap_changer: {min_pu: 0.98, max_pu: 1.03, step_pu: 0.01}
demand_response: {buses: [8, 18, 32], max_fraction: 0.25}
contingencies: {branches: all, hours_per_year: 2}
robustness: {tolerance: {loss_kw: 30, vmax_pu: 0.01}}
costs: {capacitor_per_kvar: 9.7, capacitor_per_switching: 0.2, emission_per_kwh: 0.02, shed_per_kwh: 1, unserved_per_kwh: 10}
objectives: [annual_cost]
