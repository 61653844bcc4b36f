# The fast mode begins at a speed that a middling thrust never reaches.
model:
  inputs: [{name: u, min: 0, max: 2}]
  modes: [{name: slow}, {name: fast, derivatives: {x: 3*v}}]
  states:
    - {name: x, initial: 0, derivative: v}
    - {name: v, initial: 0, derivative: u - v}
  events: [{when: v > 1.4, from: slow, to: fast}]
optimize:
  grid: {intervals: 10, end_time: 5}
  minimize: {terminal: -x, integral: 0.7*u^2}
