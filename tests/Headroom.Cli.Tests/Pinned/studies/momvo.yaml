# Two groups, with a curtailment budget, a risk, an inverter's rating and a tap changer.
network: ieee33
scenarios: {series: day.csv}
limits: {voltage_pu: [0.93, 1.05], current_a: 250, risk: 0.07, generation_kw: 7000}
switching: first
generators:
  - {name: pv, profile: pv, buses: [18, 33], max_units: 1, max_kw: 5000, step_kw: 250, curtailment: 0.05}
  - {name: wind, profile: wind, buses: [12, 25], max_units: 1, max_kw: 4000, step_kw: 250, min_power_factor: 0.95, max_kva: 3000}
tap_changer: {min_pu: 0.98, max_pu: 1.04, step_pu: 0.02}
objectives: [hosting_kw, loss_kw]
search: {method: momvo, population: 4}
