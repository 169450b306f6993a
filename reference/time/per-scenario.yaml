# One unit at one bus, with switches that may move in each scenario.
network: ieee33
scenarios: {table: six.csv}
limits: {voltage_pu: [0.9, 1.05]}
switching: per-scenario
generators: [{name: pv, profile: pv, buses: [18], max_kw: 20000, curtailment: 0.05}]
objectives: [hosting_kw]
