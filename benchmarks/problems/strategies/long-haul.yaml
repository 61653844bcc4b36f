# A weak thruster takes days, and nothing in the task says how long to expect.
model:
  inputs: [{name: a, min: -2.0e-6, max: 2.0e-6}]
  states:
    - {name: s, initial: 0, derivative: v}
    - {name: v, initial: 0, derivative: a}
optimize:
  grid: {intervals: 20, free_end_time: {min: 0.1}}
  minimize: {terminal: t}
  terminal_constraints: [s == 3000, v == 0]
