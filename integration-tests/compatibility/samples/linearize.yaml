model: tank.model.yaml
linearize:
  at: {h: 4, pump: 1}
  sample_period: 0.5
