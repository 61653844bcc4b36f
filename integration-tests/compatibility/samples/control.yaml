model: tank.model.yaml
control:
  run_for: 2
  grid: {intervals: 4, end_time: 2}
  minimize: {integral: (h - 2)^2 + 0.1*pump^2}
  loop:
    observer:
      measurement_noise: {h: 0.01}
      process_noise: {h: 0.01}
      initial_uncertainty: {h: 0.1}
