# Twelve units and three SOPs on one feeder, so that every device is in every other's way.
network: ieee33
scenarios: {series: public-data/profiles/year-hourly.csv}
limits: {voltage_pu: [0.9, 1.05], current_a: 300}
switching: static
generators: [{name: pv, profile: pv, max_units: 12, max_kw: 5000}]
sops: {max_units: 3, max_kva: 1000}
objectives: [hosting_kw, annual_cost]
