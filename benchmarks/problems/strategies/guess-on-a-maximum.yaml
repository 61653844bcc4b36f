# Every slope vanishes at the guess, which is the worst plan nearby.
model:
  inputs: [{name: u, min: -2, max: 2}]
  states: [{name: x, initial: 0, derivative: u}]
optimize:
  grid: {intervals: 10, end_time: 1}
  minimize: {terminal: (x^2 - 1)^2, integral: 0.1*u^2}
  guess: {u: 0}
