# A first study: how much solar fits on a 33-bus feeder, and at what yearly cost?
# Only network and objectives are required. `headroom check` tells you what is wrong, and `headroom run` answers.
name: starter

# A built-in name, a folder of CSV files, a workbook, or a MATPOWER, pandapower, power-grid-model or OpenDSS file.
# Paths start from this file's folder.
network: ieee33

# The conditions in which a plan must hold. Without them: one scenario, at nominal load.
scenarios:
  series: synthetic-year.csv      # made-up hours; put your own export here
  # profiles:                     # if its columns have other names, or are in kW or MW
  #   load: {column: Feeder MW, scale: peak}
  #   pv: {column: Solar MW, scale: peak}
  # load_scale: 1.2               # load growth
  reduce: {count: 8}              # the search starts on 8 hours; every result holds in all of them

limits:
  voltage_pu: [0.9, 1.05]
  current_a: 300                  # for branches with no rating of their own
  # switch_changes: 4             # the most switches that a plan may change
  # export_kw: 0                  # nothing may flow back through the substation
  # risk: 0.001                   # the share of the year that may lie outside the limits

switching: static                 # none, first, static (one setting for the year) or per-scenario

generators:                       # what may be built
  - name: pv
    profile: pv                   # a column of the series
    buses: [14, 18, 22, 25, 30, 33]   # or: all
    max_units: 3
    max_kw: 4000                  # of one unit
    step_kw: 100
    # curtailment: 0.03           # the share of its yearly energy that may go
    # min_power_factor: 0.95      # a smart inverter

sops:                             # soft open points: converters that carry power across an open branch
  branches: ties
  max_units: 1
  max_kva: 1000
  step_kva: 100

# Applicants that every plan must take, cables, batteries and multi-terminal SOPs: `headroom init connections` has them all,
# with an example catalogue and its sources.

currency: USD                     # a label for the prices below
costs:
  energy_per_kwh: 0.06
  sop_per_kva: 308.8
  per_switch_change: 500          # an example figure: give what it costs you to change one switch for good
  interest: 0.08
  years: 20

objectives: [hosting_kw, annual_cost]
decision: {weights: [3, 1]}       # how one plan is recommended from the front

search: {population: 40, generations: 40, seed: 1}   # without generations: until the front stops improving

# campaign:                       # one study for each combination, and a comparison of them
#   sops.max_units: [0, 1, 2]
#   generators.pv.min_power_factor: [1, 0.95]
