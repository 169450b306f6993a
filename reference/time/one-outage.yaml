# One outage in every hour of a year. Switching alone restores it.
network: public-data/pandapower/mv_oberrhein.json
scenarios: {series: public-data/profiles/year-hourly.csv}
limits: {voltage_pu: [0.95, 1.05]}
contingencies: {branches: ["line:62"]}
costs: {unserved_per_kwh: 10}
objectives: [annual_cost]
