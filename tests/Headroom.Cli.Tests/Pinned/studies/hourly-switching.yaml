# Switches that move in each scenario, while the banks keep their day's schedule.
network: ieee33
scenarios: {series: day.csv}
limits: {voltage_pu: [0.94, 1.05]}
switching: per-scenario
generators:
  - {name: pv, profile: pv, max_kw: 3000}
  - {name: wind, profile: wind, max_kw: 3000}
sops: {max_kva: 1000}
capacitors: {max_kvar: 600, step_kvar: 150, max_switchings_per_day: 1}
objectives: [annual_cost]
