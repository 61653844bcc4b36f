model:
  inputs:
    - {name: force, min: -1, max: 1}
  states:
    - {name: x, initial: 0, derivative: v}
    - {name: v, initial: 0, derivative: force}
optimize:
  grid: {intervals: 3, interval_length: {min: 0.1, max: 20, guess: 2}}
  minimize: {terminal: t}
  path_constraints:
    - {name: speed, expression: v <= 2}
  terminal_constraints: [x == 10, v == 0]
  warm_start:
    controls: {times: [0, 2, 4, 8], series: [{name: force, values: [1, 0, -0.5]}]}
