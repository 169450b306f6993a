# The most hosting on a real network, where every plan stands on several limits at once.
network: public-data/pandapower/mv_oberrhein.json
scenarios: {table: six.csv}
limits: {voltage_pu: [0.95, 1.05]}
switching: static
generators: [{name: pv, profile: pv, max_units: 3, max_kw: 30000, min_power_factor: 0.95}]
sops: {branches: ties, max_units: 2, max_kva: 3000}
objectives: [hosting_kw]
