model: thermostat.model.yaml
simulate:
  end_time: 10
  sample_period: 2
  inputs:
    outside: {times: [0, 5], values: [10, 5]}
  integrator: {method: explicit, relative_tolerance: 1e-10}
  sensitivities: [power]
