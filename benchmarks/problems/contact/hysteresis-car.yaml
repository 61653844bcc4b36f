# A car that shifts up at 15 m/s and down at 10 m/s covers 150 m in the least time (nosnoc).
model:
  inputs: [{name: u, min: -5, max: 5}]
  states:
    - {name: q, initial: 0, derivative: v}
    - {name: v, initial: 0, min: 0, max: 25, derivative: u}
  modes:
    - {name: low}
    - {name: high, derivatives: {v: 3*u}}
  events:
    - {from: low, to: high, when: v >= 15}
    - {from: high, to: low, when: v <= 10}
optimize:
  grid: {intervals: 20, free_end_time: {min: 1, max: 100}}
  minimize: {terminal: t}
  terminal_constraints: [q == 150, v == 0]
