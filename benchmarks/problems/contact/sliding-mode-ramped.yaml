# The two relays of sliding-mode.yaml, with pushes that the inputs can only ramp (nosnoc).
model:
  inputs: [{name: u1, min: -10, max: 10}, {name: u2, min: -10, max: 10}]
  states:
    - {name: x1, initial: 2*pi/3, derivative: v1 - sign(x1 + 0.15*x2^2)}
    - {name: x2, initial: pi/3, derivative: v2 - sign(x2 - 0.05*x1^3)}
    - {name: v1, initial: 0, derivative: 2*u1}
    - {name: v2, initial: 0, derivative: 2*u2}
optimize:
  grid: {intervals: 6, end_time: 4}
  minimize: {integral: v1^2 + v2^2}
  terminal_constraints: [x1 == -pi/6, x2 == -pi/4]
