package dev.saltus.engine.simulation;

import dev.saltus.engine.expression.Kernel;
import dev.saltus.engine.expression.Sparsity;
import dev.saltus.engine.hybrid.FlowListener;
import dev.saltus.engine.hybrid.Recording;
import dev.saltus.engine.model.HybridSystem;
import dev.saltus.engine.sensitivity.Adjoint;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Gradients by one recorded pass forward and, for each functional, one pass back. */
final class AdjointSweep extends Sweep {
  /** One advance, with the partial derivatives of the terms that were taken at its end. */
  private static final class Leg {
    final int interval;
    final int endNode;
    double @Nullable [] partials;
    int firstTerm;

    Leg(int interval, int endNode) {
      this.interval = interval;
      this.endNode = endNode;
    }
  }

  private final HybridSystem system;
  private final Recording recording;
  private final List<Leg> legs = new ArrayList<>();
  private final int states;
  private final int width;

  AdjointSweep(GradientProblem problem, HybridSystem system, Recording recording) {
    super(problem, recording.flow());
    this.system = system;
    this.recording = recording;
    this.states = problem.plant.stateCount();
    this.width = 1 + states + system.varying().size();
    system
        .limits()
        .checkDoubles(
            "the summed terms",
            problem.hasSums() ? (double) problem.intervals * terms.length * width : 0);
  }

  @Override
  void start() {
    flow.start();
  }

  @Override
  boolean advance(int node, FlowListener listener) {
    if (flow.stop().isEmpty()) {
      legs.add(new Leg(begun, node));
    }
    return flow.advance(problem.nodes[node], listener);
  }

  @Override
  void evaluateTerms(int firstTerm) {
    Leg leg = legs.get(legs.size() - 1);
    leg.firstTerm = firstTerm;
    leg.partials = new double[terms.length * width];
    flow.outputPartials(terms, leg.partials);
  }

  @Override
  void finish() {
    Adjoint adjoint = recording.adjoint();
    for (int f = 0; f < problem.count; f++) {
      adjoint.reset();
      adjoint.add(states + f, 1);
      rewind(adjoint, f, gradients[f]);
      for (int i = 0; i < states; i++) {
        gradients[f][problem.stateIndex(i)] = adjoint.costate(i);
      }
    }
    addInitialFormulas();
  }

  private void rewind(Adjoint adjoint, int functional, double[] gradient) {
    double[] byNode = new double[problem.nodes.length];
    for (int l = legs.size() - 1; l >= 0; l--) {
      Leg leg = legs.get(l);
      if (leg.partials != null) {
        int row = (leg.firstTerm + functional) * width;
        adjoint.addTime(leg.partials[row]);
        for (int i = 0; i < states; i++) {
          adjoint.add(i, leg.partials[row + 1 + i]);
        }
        for (int v = 0; v < width - 1 - states; v++) {
          gradient[indexOf(v, leg.interval)] += leg.partials[row + 1 + states + v];
        }
      }
      adjoint.rewind();
      byNode[leg.endNode] += adjoint.byEnd();
      byNode[leg.interval] += adjoint.byStart();
      for (int v = 0; v < width - 1 - states; v++) {
        gradient[indexOf(v, leg.interval)] += adjoint.take(v);
      }
    }
    double byLaterNodes = 0;
    for (int k = problem.intervals - 1; k >= 0; k--) {
      byLaterNodes += byNode[k + 1];
      gradient[problem.lengthIndex(k)] = byLaterNodes;
    }
  }

  private int indexOf(int varying, int interval) {
    int parameters = problem.parameters.size();
    return varying < parameters ? varying : problem.controlIndex(varying - parameters, interval);
  }

  /** A parameter also acts through the initial states that are formulas of it. */
  private void addInitialFormulas() {
    Kernel kernel = system.initial().jacobian();
    double[] output = kernel.newOutput();
    kernel.evaluateWithFiniteSlopes(system.frame(), output);
    Sparsity pattern = kernel.pattern();
    for (double[] gradient : gradients) {
      for (int i = 0; i < states; i++) {
        for (int e = pattern.start(i); e < pattern.start(i + 1); e++) {
          gradient[pattern.column(e) - 1 - states] +=
              gradient[problem.stateIndex(i)] * output[pattern.rows() + e];
        }
      }
    }
  }
}
