# Čađenović and Jakus, Energies 13, 2020, model (c): and switching. Its 10 and 5 MVA ratings are 456 and 228 A.
network: ieee33
scenarios: {table: ../examples/papers/duration-blocks-36.csv}
limits:
  voltage_pu: [0.9, 1.1]
  current_a: 228
  ratings: [{branches: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17], current_a: 456}]
switching: static
generators:
  - {name: wind1, profile: wind, buses: [15], max_kw: 10000, min_power_factor: 0.95}
  - {name: wind2, profile: wind, buses: [28, 29], max_units: 1, max_kw: 10000, min_power_factor: 0.95}
  - {name: pv, profile: pv, buses: [21], max_kw: 10000, min_power_factor: 0.95}
tap_changer: {min_pu: 0.9, max_pu: 1.1, step_pu: 0.01}
objectives: [hosting_kw]
