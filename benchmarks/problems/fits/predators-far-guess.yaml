# The fit of predators-fit.yaml from a guess in the wrong unit of time, sixty times too fast.
model:
  parameters: {birth: 66, hunt: 24, growth: 6, death: 24}
  states:
    - {name: prey, initial: 10, derivative: birth*prey - hunt*prey*predators}
    - {name: predators, initial: 2, derivative: growth*prey*predators - death*predators}
estimate:
  unknowns: [{name: birth, min: 0}, {name: hunt, min: 0}, {name: growth, min: 0}, {name: death, min: 0}]
  experiments: [{data: synthetic-predators.csv}]
