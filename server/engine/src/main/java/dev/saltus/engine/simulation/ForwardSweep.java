package dev.saltus.engine.simulation;

import dev.saltus.engine.hybrid.Flow;
import dev.saltus.engine.hybrid.FlowListener;
import dev.saltus.engine.model.HybridSystem;
import dev.saltus.engine.ode.IntegratorSpec;

/** Gradients by forward sensitivities, with one direction for each entry. */
final class ForwardSweep extends Sweep {
  private final double[] endSeeds;
  private final double[] termTangents;

  ForwardSweep(GradientProblem problem, HybridSystem system, IntegratorSpec integrator) {
    super(problem, Flow.of(system, integrator, problem.size()));
    this.endSeeds = new double[problem.size()];
    this.termTangents = new double[terms.length * problem.size()];
  }

  @Override
  void start() {
    enter(0);
    flow.start();
    for (int i = 0; i < problem.plant.stateCount(); i++) {
      flow.seedState(i, problem.stateIndex(i), 1);
    }
  }

  @Override
  void enter(int interval) {
    flow.clearSeeds();
    for (int p = 0; p < problem.parameters.size(); p++) {
      flow.seed(problem.parameters.get(p), p, 1);
    }
    for (int c = 0; c < problem.controls.size(); c++) {
      flow.seed(problem.controls.get(c).valueSlot(), problem.controlIndex(c, interval), 1);
    }
  }

  @Override
  boolean advance(int node, FlowListener listener) {
    if (node > 0) {
      endSeeds[problem.lengthIndex(node - 1)] = 1;
    }
    return flow.advance(problem.nodes[node], endSeeds, listener);
  }

  @Override
  void evaluateTerms(int firstTerm) {
    flow.outputs(terms, termTangents);
    for (int f = 0; f < problem.count; f++) {
      for (int j = 0; j < endSeeds.length; j++) {
        gradients[f][j] += termTangents[(firstTerm + f) * endSeeds.length + j];
      }
    }
  }

  @Override
  void finish() {
    for (int f = 0; f < problem.count; f++) {
      for (int j = 0; j < endSeeds.length; j++) {
        gradients[f][j] += flow.tangent(problem.plant.stateCount() + f, j);
      }
    }
  }
}
