network: taiwan83
scenarios: {series: day.csv}
limits: {voltage_pu: [0.95, 1.04], current_a: 300, risk: 0.07, overcompensation: false}
generators:
  - {name: wind, profile: wind, max_kw: 1, min_power_factor: 0.95, max_kva: 9000}
tap_changer: {min_pu: 0.98, max_pu: 1.04, step_pu: 0.02}
objectives: [hosting_kw]
