package dev.saltus.engine.ocp.relaxation;

import dev.saltus.engine.expression.Kernel;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Sparsity;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.model.Smoothing;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.EventGuards;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.ocp.transcription.Formulation;
import dev.saltus.engine.ocp.transcription.Transcription;
import dev.saltus.engine.ocp.transcription.Variant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The switches and guards that can be relaxed, and their sizes, which say how far to relax them.
 */
public final class SwitchSizes {
  /** Each level is this many times tighter, so that an optimum is a good start for the next. */
  public static final double GROWTH = 10;

  /** Steepness times a switching function's size. At the first, a switch is felt everywhere. */
  private static final double GENTLE = 4;

  /** At this one the arcs can be told. Steeper smoothing is stiff, and leads astray. */
  private static final double CLOSE = 400;

  /** Switching functions whose sizes differ more than this many levels allow gain nothing. */
  public static final int MOST_LEVELS = 8;

  /** The share of the grid over which a jump's reach is taken. */
  private static final double REACH = 0.1;

  public final List<EventGuards.Steerable> guards;

  private final ControlProblem problem;
  private final RuntimeParameters runtime;
  private final List<Smoothing.Step> steps;
  private final List<Node> smoothedLaws;

  /** Of the switches, and then of the guards. */
  private final double[] sizes;

  public SwitchSizes(ControlProblem problem, RuntimeParameters runtime) {
    this.problem = problem;
    this.runtime = runtime;
    guards = EventGuards.of(problem);
    Transcription plain = Transcription.of(problem, Variant.PLAIN);
    Plant plant = problem.plant();
    Formulation formulation = plain.formulation;
    List<Node> roots = new ArrayList<>(plant.laws());
    roots.addAll(plant.residuals());
    roots.add(formulation.integral.smooth());
    roots.addAll(formulation.integrands);
    roots.addAll(formulation.outputs());
    Smoothing smoothing = new Smoothing(plant, roots, Set.copyOf(plain.system.varying()));
    smoothedLaws = smoothing.expressions().subList(0, plant.stateCount());
    steps = smoothing.steps().stream().filter(step -> problem.isDecided(step.distance())).toList();
    sizes = new double[steps.size() + guards.size()];
  }

  /** Whether a decision can move a switch or a guard that can be relaxed. */
  public boolean any() {
    return sizes.length > 0;
  }

  /** Whether some of them hide what lies beyond: a guard, a jump, or a switch of an input's own. */
  public boolean anyHides() {
    return !guards.isEmpty()
        || steps.stream().anyMatch(step -> step.isJump() || problem.readsControl(step.distance()));
  }

  /** Takes in the sizes along a plan, also with the inputs at their bounds. */
  public void measure(Plan plan) {
    double[] frame = problem.frame();
    int firstSign = frame.length;
    Map<Node, Node> signs = new HashMap<>();
    for (int s = 0; s < steps.size(); s++) {
      signs.put(steps.get(s).sign(), problem.graph().variable(firstSign + s));
    }
    List<Node> functions = new ArrayList<>(steps.stream().map(Smoothing.Step::distance).toList());
    guards.forEach(guard -> functions.add(guard.depth()));
    functions.addAll(smoothedLaws);
    int[] columns =
        IntStream.concat(
                IntStream.range(0, smoothedLaws.size()).map(i -> Plant.FIRST_STATE_SLOT + i),
                IntStream.range(firstSign, firstSign + steps.size()))
            .toArray();
    Kernel kernel =
        problem.compiler.jacobian(problem.graph().substitute(functions, signs), columns);
    double[] output = kernel.newOutput();
    frame = Arrays.copyOf(frame, firstSign + steps.size());
    for (int k = 0; k < plan.nodes.length - 1; k++) {
      for (double[][] inputs : List.of(plan.inputs, runtime.lower, runtime.upper)) {
        place(frame, plan, k, inputs);
        for (int mode = 0; mode < Math.max(1, problem.plant().modes().size()); mode++) {
          frame[Plant.MODE_SLOT] = mode;
          kernel.evaluate(frame, output);
          takeIn(kernel.pattern(), output, plan.nodes[plan.nodes.length - 1]);
        }
      }
    }
  }

  private void place(double[] frame, Plan plan, int interval, double[][] inputs) {
    frame[Plant.TIME_SLOT] = runtime.startTime + plan.nodes[interval + 1];
    if (plan.states != null) {
      double[] states = plan.states[interval + 1];
      System.arraycopy(states, 0, frame, Plant.FIRST_STATE_SLOT, states.length);
    }
    for (int i = 0; i < inputs.length; i++) {
      double value = inputs[i][interval];
      frame[problem.controls().get(i).channel.valueSlot()] =
          Math.abs(value) < 1e9 ? value : plan.inputs[i][interval];
    }
  }

  /**
   * A state that sticks shows nothing of its switch's size. So that is at least how far the jump in
   * its own rate would carry it in a part of the grid.
   */
  private void takeIn(Sparsity pattern, double[] output, double duration) {
    for (int s = 0; s < sizes.length; s++) {
      double size = Math.abs(output[s]);
      if (s < steps.size() && steps.get(s).isJump() && !problem.plant().isDiscrete()) {
        double jump = 0;
        for (int i = 0; i < smoothedLaws.size(); i++) {
          double slope = entry(pattern, output, s, i);
          jump +=
              slope == 0
                  ? 0
                  : 2 * slope * entry(pattern, output, sizes.length + i, smoothedLaws.size() + s);
        }
        size = Math.max(size, Math.abs(jump) * duration * REACH);
      }
      sizes[s] = Double.isFinite(size) ? Math.max(sizes[s], size) : sizes[s];
    }
  }

  private static double entry(Sparsity pattern, double[] output, int row, int column) {
    for (int e = pattern.start(row); e < pattern.start(row + 1); e++) {
      if (pattern.column(e) == column) {
        return output[pattern.rows() + e];
      }
    }
    return 0;
  }

  public double of(EventGuards.Steerable guard) {
    return orOne(sizes[steps.size() + guards.indexOf(guard)]);
  }

  /** The steepness of the smoothing at a level of the homotopy. */
  public double steepness(int level) {
    double wanted =
        Math.min(
            Math.pow(GROWTH, level) * GENTLE / ofSwitches().max().orElse(1),
            CLOSE / ofSwitches().min().orElse(1));
    double limit = problem.integrator().steepness();
    return limit > 0 ? Math.min(wanted, limit) : wanted;
  }

  /** How many levels it takes until the smallest switch is close to exact. */
  public int levels() {
    double spread = ofSwitches().max().orElse(1) / ofSwitches().min().orElse(1);
    long more = Math.round(Math.log(spread * CLOSE / GENTLE) / Math.log(GROWTH));
    return (int) Math.max(guards.isEmpty() ? 0 : 3, Math.min(MOST_LEVELS, 1 + more));
  }

  private DoubleStream ofSwitches() {
    return Arrays.stream(sizes, 0, steps.size()).map(SwitchSizes::orOne);
  }

  private static double orOne(double size) {
    return size > 1e-7 ? size : 1;
  }
}
