# The van de Vusse reactor of Klatt and Engell, with the constants, limits and weights of do-mpc's example.
model:
  time_unit: h
  parameters: {alpha: 1, beta: 1}
  inputs: [{name: F, min: 5, max: 100}, {name: Q, min: -8500, max: 0}]
  definitions:
    - {name: k, expression: 1.287e12*exp(-9758.3/(T + 273.15))}
    - {name: k3, expression: 9.043e9*exp(-alpha*8560/(T + 273.15))}
    - {name: heat, expression: (11*k*B + 41.85*k3*A^2 - 4.2*beta*k*A) / (0.9342*3.01)}
  states:
    - {name: A, initial: 0.8, min: 0.1, max: 2, derivative: F*(5.1 - A) - beta*k*A - k3*A^2}
    - {name: B, initial: 0.5, min: 0.1, max: 2, derivative: beta*k*A - (k + F)*B}
    - {name: T, initial: 134.14, min: 50, derivative: heat + F*(130 - T) + 866.88*(J - T)/(0.9342*3.01*10.01)}
    - {name: J, initial: 130, min: 50, max: 140, derivative: (Q + 866.88*(T - J))/10}
control:
  run_for: 0.25
  grid: {intervals: 20, end_time: 0.1}
  integrator: {method: rk4, steps: 1}
  minimize: {sum: (B - 0.6)^2, terminal: (B - 0.6)^2}
  path_constraints: [{expression: T <= 140, weight: 100}]
  controls:
    F: {previous: 0, move_weight: 1e-5}
    Q: {previous: 0, move_weight: 2.5e-10}
  uncertain:
    - {name: alpha, values: [1, 1.05, 0.95]}
    - {name: beta, values: [1, 1.1, 0.9]}
  loop: {plant: {integrator: {relative_tolerance: 1e-10}}}
