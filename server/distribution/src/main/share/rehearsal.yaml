# bin/saltus solves this once, so that Java can archive the classes of a typical run and start faster.
model:
  name: rehearsal
  parameters: {k: 0.5}
  inputs:
    - {name: u, min: 0, max: 2}
  definitions:
    - {name: spill, expression: "if(h > 1, h - 1, 0)"}
  states:
    - {name: h, unit: m, initial: 0.5, derivative: u - k*sqrt(h) - spill}
optimize:
  grid: {intervals: 3, interval_length: {min: 0.1, max: 5, guess: 1}}
  minimize: {terminal: t, integral: 0.1*u^2}
  path_constraints: [h <= 2]
  terminal_constraints: [h == 1.5]
