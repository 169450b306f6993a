# All 183 outages in every hour of a year. Some need load to be dropped.
network: public-data/pandapower/mv_oberrhein.json
scenarios: {series: public-data/profiles/year-hourly.csv}
limits: {voltage_pu: [0.95, 1.05]}
contingencies: {branches: all}
costs: {unserved_per_kwh: 10}
objectives: [annual_cost]
