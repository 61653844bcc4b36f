# A loop that may take four iterations a sample, so that a solve can end at a plan that breaks the limit.
model:
  inputs: [{name: u, min: -1, max: 1}]
  states:
    - {name: v, initial: 0, derivative: (1 - p^2)*v - p + u}
    - {name: p, initial: 1, derivative: v}
control:
  grid: {intervals: 8, end_time: 2}
  minimize: {integral: v^2 + p^2 + 0.1*u^2}
  path_constraints: [v >= -0.4]
  solver: {max_iterations: 4}
  run_for: 5
