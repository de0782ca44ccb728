# A headland study. `headland check` tests it, and `headland run` builds it.
# Paths start from the study's folder. Every key is explained in headland's docs/config.md.
format_version: 1

# With no model.txtinout, headland generates a synthetic Corn Belt watershed and its gauge.
demo:
  hrus: 60
  years: 3  # after one of warm-up

calibration:
  search:  # remove it to judge the model as it is
    runs: 20
    parameters:
      cn2: {change: pctchg, range: [-12, 8]}
      esco: {change: absval, range: [0.5, 1]}
      alpha: {change: absval, range: [0.01, 0.5]}
      surlag: {change: absval, range: [0.5, 8]}

# The practices and prices of Maringanti et al. 2011, in 2007 US dollars: put in your own.
# Every mix of the levels is simulated. A practice is in play when it is listed.
practices:
  filter_strip:
    levels: [0, 5, 10, 20, 30]  # width in m
    land_uses: ["corn*", "soyb*"]
    cost: {install: 12.2}  # per hectare and metre of width
  contour:
    levels: [false, true]
    land_uses: ["corn*", "soyb*"]
    cost: {install: 16.8}  # per hectare
  residue:
    levels: [1000, 3000, 5000, 7000]  # kg/ha
    land_uses: ["corn*", "soyb*"]
    cost: {install: 0}  # free in the paper, so most plans take the most
  terrace:
    levels: [false, true]
    land_uses: ["corn*", "soyb*"]
    cost: {install: 74.9}  # per hectare
  tillage:
    levels: [conservation, no_till]
    land_uses: ["corn*", "soyb*"]
    cost: {install: 53.1}  # per hectare of no-till

optimize:
  objectives: [cost, napv]  # or a pollutant, such as sediment or outlet_phosphorus
  algorithms: [exact, nsga2]
  seeds: [1, 2]
  population: 400
  generations: 500

# Plans to solve exactly and confirm in SWAT+, besides the balanced one.
# plans:
#   half_the_sediment: {target: {sediment: 50%}}
#   within_budget: {budget: 20000}
