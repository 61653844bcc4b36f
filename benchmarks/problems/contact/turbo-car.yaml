# A car whose turbo triples its thrust above 10 m/s covers 200 m in the least time (nosnoc).
model:
  inputs: [{name: u, min: -5, max: 5}]
  states:
    - {name: q, initial: 0, derivative: v}
    - {name: v, initial: 0, min: -20, max: 20, derivative: "if(v > 10, 3*u, u)"}
optimize:
  grid: {intervals: 10, free_end_time: {min: 1, max: 100}}
  minimize: {terminal: t}
  terminal_constraints: [q == 200, v == 0]
