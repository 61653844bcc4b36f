# A limit that dips for less time than the optimiser's samples are apart.
model:
  inputs: [{name: u, min: -2, max: 2}]
  states: [{name: x, initial: 0, derivative: u}]
optimize:
  grid: {intervals: 20, end_time: 4}
  minimize: {integral: (x - 1)^2 + 0.1*u^2}
  path_constraints: [x <= 2 - 1.5*exp(-((t - 2.2137)/0.0004)^2)]
