model:
  parameters: {k: 1}
  states:
    - {name: x, initial: 1, derivative: -k*x}
estimate:
  unknowns: [{name: k, min: 0}]
  experiments:
    - data: decay.csv # Synthetic.
