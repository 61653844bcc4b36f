# The voice coil of stuck-motor.yaml moves its sprung load by 1 cm in the least time (nosnoc).
model:
  inputs: [{name: U, min: -5, max: 5}]
  states:
    - {name: xs, initial: 0, derivative: vs}
    - {name: vs, initial: 0, derivative: (2400*(xl - xs) + 12*I - 2.1*sign(vs))/1.03}
    - {name: xl, initial: 0, derivative: vl}
    - {name: vl, initial: 0, derivative: 2400*(xs - xl)/0.56}
    - {name: I, initial: 0, derivative: (U - 2*I - 12*vs)/0.002}
optimize:
  grid: {intervals: 30, free_end_time: {min: 0.01, max: 1}}
  minimize: {terminal: t}
  terminal_constraints: [xs == 0.01, vs == 0, xl == 0.01, vl == 0, I == 0]
