# A solar farm and a bus depot ask to connect. What is the cheapest reinforcement that takes both, in every hour?
network: valley                   # made up: three 20 kV feeders
scenarios: {series: synthetic-year.csv}
limits: {voltage_pu: [0.95, 1.05]}
switching: none

connections:                      # given, and in every plan
  - {name: farm, bus: N6, kw: 6000, profile: pv}
  - {name: depot, bus: S5, kw: 3500, kind: load, profile: load, power_factor: 0.98}

# AN EXAMPLE CATALOGUE. Published prices differ tenfold with ground, country and year: put in your own.
# Prices: dena-Verteilnetzstudie (2012), as eDisGo tabulates it: 80,000 EUR a km of cable laid in the country (140,000 in towns),
# and 1,000,000 EUR for a transformer. Figures: pandapower's standard types NA2XS2Y 1x240 and 40 MVA 110/20 kV. The lives are assumed.
upgrades:
  - {name: al240, branches: lines, r_ohm_per_km: 0.122, x_ohm_per_km: 0.112, b_us_per_km: 95.5, max_a: 421, cost_per_km: 80000, years: 40}
  - {name: second-circuit, branches: lines, parallel: true, cost_per_km: 80000, years: 40}
  - {name: 40MVA, branches: transformers, rated_kva: 40000, uk_percent: 16.2, copper_kw: 136, iron_kw: 18, cost: 1000000, years: 40}

currency: EUR
objectives: [annual_cost]
