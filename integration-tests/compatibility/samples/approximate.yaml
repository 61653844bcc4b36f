model: tank.model.yaml
approximate:
  at: {h: 4, pump: 1}
  sample_period: 0.5
