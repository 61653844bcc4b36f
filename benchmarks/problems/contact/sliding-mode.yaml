# Two relays draw a point onto two curves, and it must be pushed off them to a target (nosnoc).
model:
  inputs: [{name: u1, min: -2, max: 2}, {name: u2, min: -2, max: 2}]
  states:
    - {name: x1, initial: 2*pi/3, derivative: u1 - sign(x1 + 0.15*x2^2)}
    - {name: x2, initial: pi/3, derivative: u2 - sign(x2 - 0.05*x1^3)}
optimize:
  grid: {intervals: 6, end_time: 4}
  minimize: {integral: u1^2 + u2^2}
  terminal_constraints: [x1 == -pi/6, x2 == -pi/4]
