parameters: {k: 0.5}
inputs:
  - {name: pump, min: 0, max: 2}
states:
  - {name: h, initial: 1, derivative: pump - k*sqrt(h)}
