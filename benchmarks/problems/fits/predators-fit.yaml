# An oscillation, whose fit has many false minima. The log is synthetic: these parameters, plus noise of 0.1.
model:
  parameters: {birth: 1.1, hunt: 0.4, growth: 0.1, death: 0.4}
  states:
    - {name: prey, initial: 10, derivative: birth*prey - hunt*prey*predators}
    - {name: predators, initial: 2, derivative: growth*prey*predators - death*predators}
estimate:
  unknowns: [{name: birth, min: 0}, {name: hunt, min: 0}, {name: growth, min: 0}, {name: death, min: 0}]
  experiments: [{data: synthetic-predators.csv}]
