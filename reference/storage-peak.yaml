# Where a battery keeps every voltage above 0.92 pu at least cost, and how large it is.
network: ieee33
scenarios: {series: public-data/profiles/year-hourly.csv}
limits: {voltage_pu: [0.92, 1.05]}
switching: none
storage: {buses: all, max_units: 1, max_kw: 2000, max_kwh: 20000, efficiency: 0.85, cost_per_kw: 287, cost_per_kwh: 250, years: 15}
objectives: [annual_cost]
