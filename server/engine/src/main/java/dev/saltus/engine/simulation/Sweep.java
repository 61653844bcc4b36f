package dev.saltus.engine.simulation;

import dev.saltus.engine.hybrid.Flow;
import dev.saltus.engine.hybrid.FlowListener;

/** One pass over a gradient problem's grid. It finds the values; a subclass adds the gradients. */
abstract class Sweep {
  final GradientProblem problem;
  final Flow flow;
  final double[] values;
  final double[][] gradients;

  /** The terminal terms and then the summed ones, at the flow's point. */
  final double[] terms;

  /** How many intervals were begun: all, unless an event ended the run. */
  int begun;

  Sweep(GradientProblem problem, Flow flow) {
    this.problem = problem;
    this.flow = flow;
    this.values = new double[problem.count];
    this.gradients = new double[problem.count][problem.size()];
    this.terms = new double[2 * problem.count];
  }

  final void run(FlowListener listener) {
    boolean hasSums = problem.hasSums();
    setControls(0);
    start();
    for (boolean running = true; running && begun < problem.intervals; begun++) {
      setControls(begun);
      enter(begun);
      // A summed term sees the plant as the interval's own inputs leave it.
      if (hasSums && advance(begun, listener)) {
        collect(problem.count);
      }
      running = advance(begun + 1, listener);
    }
    collect(0);
    for (int f = 0; f < problem.count; f++) {
      values[f] += flow.value(problem.plant.stateCount() + f);
    }
    finish();
  }

  private void setControls(int interval) {
    for (int c = 0; c < problem.controls.size(); c++) {
      flow.set(problem.controls.get(c).valueSlot(), problem.value(c, interval));
    }
  }

  private void collect(int firstTerm) {
    if (flow.stop().isEmpty()) {
      flow.sampleOutputs();
    }
    evaluateTerms(firstTerm);
    for (int f = 0; f < problem.count; f++) {
      if (!Double.isFinite(terms[firstTerm + f])) {
        throw flow.whyNotFinite(firstTerm + f);
      }
      values[f] += terms[firstTerm + f];
    }
  }

  abstract void start();

  void enter(int interval) {}

  /** Goes to a node, and says whether it got there. */
  abstract boolean advance(int node, FlowListener listener);

  /** Fills {@link #terms}, and takes note of the derivatives of those from the first. */
  abstract void evaluateTerms(int firstTerm);

  abstract void finish();
}
