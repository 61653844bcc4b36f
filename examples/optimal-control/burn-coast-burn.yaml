# The fastest trip in three phases: a burn, a coast of at least 4 s, and a weaker burn back to rest.
model:
  inputs: [{name: u, min: -1, max: 1}]
  states:
    - {name: x, initial: 0, derivative: v}
    - {name: v, initial: 0, derivative: u}
  modes: [{name: burning}, {name: coasting, derivatives: {v: 0}}]
optimize:
  phases:
    - {name: depart, mode: burning, intervals: 10, duration: {max: 20}, path_constraints: [v <= 2]}
    - {name: cruise, mode: coasting, duration: {min: 4}}
    - {name: arrive, mode: burning, intervals: 10, controls: {u: {min: -0.5}}}
  minimize: {terminal: t}
  terminal_constraints: [x == 10, v == 0]
