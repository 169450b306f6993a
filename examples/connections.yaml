# The applicants of cables.yaml, with every way to make room for them weighed in one search.
network: valley                   # made up: three 20 kV feeders
scenarios: {series: synthetic-year.csv}
limits: {voltage_pu: [0.95, 1.05]}
switching: static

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
  - {name: link, from: E6, to: N5, length_km: 3.8, r_ohm_per_km: 0.122, x_ohm_per_km: 0.112, b_us_per_km: 95.5, max_a: 421, cost_per_km: 80000, years: 40}

# EXAMPLE PRICES for 2020, from the Danish Energy Agency's catalogue as PyPSA's technology-data tabulates it. The life is assumed.
storage: {buses: [N6, S5], min_kw: 100, max_kw: 3000, min_kwh: 200, max_kwh: 12000, cost_per_kw: 270, cost_per_kwh: 232, years: 15}
sops: {branches: ties, max_kva: 3000, step_kva: 100}
multi_sops: {sites: [[N6, E6, S5]], max_kva: 3000, step_kva: 100}

currency: EUR
costs: {per_switch_change: 500, curtailed_per_kwh: 0.08}   # example figures
objectives: [annual_cost]
search: {population: 40, generations: 20}
