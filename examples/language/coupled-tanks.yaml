# The plant of ../coupled-tanks, built from the library. The upper tank stands h above the lower.
model:
  parameters: {h: 0.4}
  inputs: [{name: u1}, {name: u2}]
  components:
    - {name: upper, type: tank, parameters: {area: 2}, inputs: {inflow: u1, outflow: pipe.flow}}
    - {name: pipe, type: orifice, parameters: {k: 1.75}, inputs: {upstream: upper.level, downstream: "max(lower.level - h, 0)"}}
    - {name: lower, type: tank, parameters: {area: 4}, inputs: {inflow: u2 + pipe.flow, outflow: drain.flow}}
    - {name: drain, type: orifice, parameters: {k: 2.5}, inputs: {upstream: lower.level, downstream: 0}}
  initial_state: {upper.level: 0.1, lower.level: 0.1}
simulate: {end_time: 20, inputs: {u1: 1, u2: 1}, sensitivities: [pipe.k, h]}
