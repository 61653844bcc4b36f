# The plant of ../air-tanks, built from the library, under its published start-up policy.
model:
  inputs: [{name: u, min: 0, max: 1}]
  definitions:
    - name: supply
      expression: >
        18.1119 * 85.1522^(lift.output - 1)
        * if(75 >= 2*first.level, 75 / sqrt(2), if(75 > first.level, sqrt(75*(75 - first.level)), 0))
  components:
    - {name: lift, type: lag, parameters: {time_constant: 0.8897}, inputs: {input: u}}
    - name: first
      type: tank
      parameters: {area: 21.0940}
      inputs: {inflow: supply, outflow: between.flow}
      initial_state: {level: 14.69}
    - {name: between, type: choked_valve, parameters: {k: 1.8046}, inputs: {upstream: first.level, downstream: second.level}}
    - name: second
      type: tank
      parameters: {area: 5.8173}
      inputs: {inflow: between.flow, outflow: vent.flow}
      initial_state: {level: 14.68}
    - {name: vent, type: choked_valve, parameters: {k: 2.0703}, inputs: {upstream: second.level, downstream: 14.67}}
simulate:
  end_time: 40.61
  inputs:
    u:
      times: [0, 14.54, 19.52, 24.09, 28.02, 39.82]
      values: [0.3894, 0.4644, 0.5545, 0.6796, 1, 0]
  sensitivities: [between.k]
