# Banks that are scheduled by the day, beside demand response.
network: ieee33
scenarios: {series: day.csv}
limits: {voltage_pu: [0.94, 1.05]}
capacitors: {buses: [14, 24, 30], max_units: 2, max_kvar: 900, step_kvar: 150, max_switchings_per_day: 2}
demand_response: {buses: [17, 32], max_fraction: 0.3}
costs: {capacitor_per_kvar: 10, capacitor_per_switching: 0.25, shed_per_kwh: 1}
objectives: [capital_cost, annual_cost]
search: {population: 4}
