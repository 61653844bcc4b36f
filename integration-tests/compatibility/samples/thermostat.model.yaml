name: thermostat
parameters: {loss: 0.1, power: 3, low: 18, high: 22}
inputs:
  - {name: outside, unit: degC}
definitions:
  - {name: leak, expression: loss * (T - outside)}
states:
  - {name: T, unit: degC, initial: 20, derivative: -leak}
modes:
  - name: off
  - {name: on, derivatives: {T: power - leak}}
events:
  - {when: T <= low, from: off, to: on}
  - {when: T >= high, from: on, to: off}
