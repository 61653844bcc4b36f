model: tank.model.yaml
steady_state:
  fix: {h: 4}
