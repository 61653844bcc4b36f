package dev.saltus.engine.ocp.strategy;

import dev.saltus.engine.expression.Kernel;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Op;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.model.Smoothing;
import dev.saltus.engine.nlp.SqpOptions;
import dev.saltus.engine.nlp.SqpStatus;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.transcription.Formulation;
import dev.saltus.engine.ocp.transcription.Shooting;
import dev.saltus.engine.ocp.transcription.Transcription;
import dev.saltus.engine.ocp.transcription.Variant;
import dev.saltus.engine.run.NumericalFailure;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.DoubleStream;

/**
 * Solves with the switches smoothed, ever more steeply. A smoothed switch is felt from afar, so the
 * gradient sees modes that the plan does not visit, and there are no kinks to stall on.
 */
final class SmoothingHomotopy {
  private final LocalSolver solver;
  private final List<Node> distances;

  /** The objectives of the last solves in a row that converged. */
  private final List<Double> optima = new ArrayList<>();

  private double smallest;
  private double largest;
  private double steepness;

  SmoothingHomotopy(LocalSolver solver) {
    this.solver = solver;
    distances = smoothedDistances(Transcription.of(solver.problem, Variant.PLAIN));
  }

  private static List<Node> smoothedDistances(Transcription transcription) {
    Plant plant = transcription.problem.plant();
    Formulation formulation = transcription.formulation;
    List<Node> roots = new ArrayList<>(plant.laws());
    roots.addAll(plant.residuals());
    roots.add(formulation.integral.smooth());
    roots.addAll(formulation.integrands);
    roots.addAll(formulation.outputs());
    Node steepness = plant.graph().variable(Plant.STEEPNESS_SLOT);
    Smoothing smoothing = new Smoothing(plant, roots, Set.copyOf(transcription.system.varying()));
    return Node.inOrder(smoothing.expressions()).stream()
        .filter(node -> node.op() == Op.MULTIPLY && node.arguments().contains(steepness))
        .map(node -> node.argument(node.argument(0).equals(steepness) ? 1 : 0))
        .filter(transcription.problem::isDecided)
        .toList();
  }

  /** Whether there is a switch that can be smoothed and that a decision can move. */
  boolean applies() {
    return !distances.isEmpty();
  }

  /** Whether a control chooses a formula itself, as in a dead zone, where its slope is zero. */
  boolean switchesOnControls() {
    return distances.stream().anyMatch(solver.problem::readsControl);
  }

  /** Whether the last smoothed optima tend to an objective, by Aitken's extrapolation. */
  boolean tendsTo(double objective) {
    int count = optima.size();
    if (count < 3) {
      return false;
    }
    double last = optima.get(count - 1);
    double change = last - optima.get(count - 2);
    double ratio = change / (optima.get(count - 2) - optima.get(count - 3));
    double limit = ratio > 0 && ratio < 0.8 ? last + change * ratio / (1 - ratio) : last;
    return Math.abs(objective - limit) <= Thresholds.SMOOTHED_LIMIT * Math.abs(objective) + 1e-9;
  }

  /** From a gentle smoothing to one that is close to the model. */
  Plan approach(Plan start, Plan typical) {
    measure(typical);
    return through(
        start,
        rising(Thresholds.GENTLE_SMOOTHING / largest, Thresholds.CLOSE_SMOOTHING / smallest),
        Thresholds.APPROACH_TOLERANCE);
  }

  /** On from there, to a smoothing that can hardly be told from the model. */
  Plan sharpen() {
    return through(
        solver.workspace(Variant.SMOOTHED).plan(),
        rising(Thresholds.SMOOTHING_GROWTH * steepness, Thresholds.SHARP_SMOOTHING / smallest),
        Thresholds.SHARPEN_TOLERANCE);
  }

  private List<Double> rising(double first, double last) {
    double limit = solver.problem.integrator().steepness();
    double end = limit > 0 ? Math.min(last, limit) : last;
    return DoubleStream.iterate(
            first,
            value -> value < end * Math.sqrt(Thresholds.SMOOTHING_GROWTH),
            value -> value * Thresholds.SMOOTHING_GROWTH)
        .limit(Thresholds.MOST_SMOOTHINGS)
        .boxed()
        .toList();
  }

  /** Solves with each steepness from the last answer, and gives the decisions of the last. */
  Plan through(Plan start, List<Double> steepnesses, double tolerance) {
    Shooting shooting = solver.workspace(Variant.SMOOTHED);
    SqpOptions options =
        solver
            .options()
            .withTolerance(tolerance)
            .withMaxIterations(Thresholds.ITERATIONS_OF_A_STEP);
    Plan plan = start;
    try {
      for (int i = 0; i < steepnesses.size() && !solver.isSpent(); i++) {
        steepness = steepnesses.get(i);
        solver.runtime.set(Plant.STEEPNESS_SLOT, steepness);
        if (i == 0) {
          shooting.load(start, solver.budget);
        }
        if (solver.run(shooting, options) == SqpStatus.CONVERGED) {
          optima.add(shooting.optimizer().objective());
        } else {
          optima.clear();
        }
        plan = shooting.plan();
      }
      return plan;
    } catch (NumericalFailure undefined) {
      optima.clear();
      return plan;
    } finally {
      solver.runtime.set(Plant.STEEPNESS_SLOT, solver.problem.integrator().steepness());
    }
  }

  /** The size of each switching function along a plan, also with the inputs at their bounds. */
  private void measure(Plan plan) {
    ControlProblem problem = solver.problem;
    Kernel kernel = problem.compiler.values(distances);
    double[] frame = problem.frame();
    double[] output = kernel.newOutput();
    double[] sizes = new double[distances.size()];
    for (int k = 0; k < plan.nodes.length - 1; k++) {
      frame[Plant.TIME_SLOT] = solver.runtime.startTime + plan.nodes[k + 1];
      if (plan.states != null) {
        System.arraycopy(
            plan.states[k + 1], 0, frame, Plant.FIRST_STATE_SLOT, plan.states[k].length);
      }
      for (double[][] inputs : List.of(plan.inputs, solver.runtime.lower, solver.runtime.upper)) {
        for (int i = 0; i < inputs.length; i++) {
          frame[problem.controls().get(i).channel.valueSlot()] =
              Math.abs(inputs[i][k]) < 1e9 ? inputs[i][k] : plan.inputs[i][k];
        }
        kernel.evaluate(frame, output);
        Arrays.setAll(
            sizes,
            s -> Double.isFinite(output[s]) ? Math.max(sizes[s], Math.abs(output[s])) : sizes[s]);
      }
    }
    smallest = Arrays.stream(sizes).map(size -> size > 1e-7 ? size : 1).min().orElseThrow();
    largest = Arrays.stream(sizes).map(size -> size > 1e-7 ? size : 1).max().orElseThrow();
  }
}
