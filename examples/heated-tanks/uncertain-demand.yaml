# As setpoint.yaml, but the demand may be up to 30% above its forecast, and in this run it is.
# Without `uncertain`, the controller lets the level h2 fall below its limit.
model: model.yaml
control:
  run_for: 600
  grid: {intervals: 2, end_time: 20}
  initial_state: {h1: 0.5, h2: 0.3, T1: 50, T2: 40}
  inputs:
    supply: {value: 1}
    demand: {value: 1}
    T_supply: {value: 50}
  minimize:
    sum: abs(T2 - 60) + 100*(1 - inlet_open) + 100*(1 - pump_on) + 0.01*abs(valves_open - 1)
    terminal: abs(T2 - 60)
  path_constraints: [h1 >= 0.2, h1 <= 0.7, h2 >= 0.1, h2 <= 0.7]
  uncertain:
    - {name: demand, factors: [1, 0.8, 1.3]}
  loop:
    plant:
      inputs: {demand: 1.3}
