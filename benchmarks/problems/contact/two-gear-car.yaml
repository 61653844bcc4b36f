# A car whose second gear, above 15 m/s, pulls less than its first covers 500 m with the least effort (nosnoc).
model:
  inputs: [{name: u, min: -1, max: 1}]
  states:
    - {name: q, initial: 0, derivative: v}
    - {name: v, initial: 0, derivative: "if(v > 15, 3*u, 5*u)"}
optimize:
  grid: {intervals: 30, end_time: 30}
  minimize: {integral: u^2}
  terminal_constraints: [q == 500, v == 0]
