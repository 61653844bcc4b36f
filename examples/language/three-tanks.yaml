# The plant of ../three-tanks, as arrays of components. Its valves close smoothly as the levels meet.
model:
  sizes: {n: 3}
  parameters: {SV: 0.5, g: 981, alpha: [0.47, 0.47, 0.77]}
  inputs: [{name: Q1}, {name: Q3}]
  components:
    - name: tank[i]
      each: i in 1..n
      type: tank
      parameters: {area: 154}
      inputs:
        inflow: if(i == 1, Q1, valve[i-1].flow) + if(i == n, Q3, 0)
        outflow: valve[i].flow
    - name: valve[i]
      each: i in 1..n
      type: orifice
      parameters:
        k: alpha[i] * SV * sqrt(2*g)
        opening: if(i == n, 1, abs(tanh(tank[i].level - tank[i+1].level)))
      inputs:
        upstream: tank[i].level
        downstream: if(i == n, 0, tank[i+1].level)
  initial_state: {"tank[1].level": 10, "tank[2].level": 20, "tank[3].level": 30}
simulate: {end_time: 300, inputs: {Q1: 60, Q3: 20}}
