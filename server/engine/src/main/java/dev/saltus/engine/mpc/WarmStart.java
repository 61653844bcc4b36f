package dev.saltus.engine.mpc;

import dev.saltus.engine.loop.PlantNames;
import dev.saltus.engine.loop.WarmStartFormat;
import dev.saltus.engine.loop.WarmStartFormat.Unusable;
import dev.saltus.engine.model.Signal;
import dev.saltus.engine.mpc.Controller.Design;
import dev.saltus.engine.nlp.Sqp;
import dev.saltus.engine.ocp.problem.Control;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Guesses;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.ocp.transcription.PlanOptimizer;
import dev.saltus.engine.ocp.transcription.Shooting;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What an earlier sample left for this one: its plan, which fits any horizon, and the optimiser's
 * whole iterate, which fits the same horizon a whole number of equal intervals later.
 */
final class WarmStart {

  /** Times this close, as a share of an interval, are the same node. Clocks jitter. */
  private static final double SAME_NODE = 0.05;

  /** A state that misses its prediction by this share of its size makes the rest worthless. */
  private static final double SURPRISE = 0.5;

  /** Whether its plan was usable, and not only as far as the time allowed. */
  final boolean wasUsable;

  private final ControlProblem problem;
  private final double elapsed;
  private final Plan plan;

  private final double[] iterate;

  /** Unpacks the rest of a token for a sample at some time. */
  WarmStart(WarmStartFormat.Reader in, Design design, double time) throws Unusable {
    problem = design.problem();

    double madeAt = in.number();
    wasUsable = in.count(0, 1) == 1;
    double[] nodes = in.numbers(in.count(2, in.remaining()));
    for (int k = 0; k < nodes.length; k++) {
      if (k == 0 ? nodes[0] != 0 : nodes[k] <= nodes[k - 1]) {
        throw Unusable.damaged();
      }
    }
    List<Plan> scenarios = new ArrayList<>();
    while (scenarios.size() < design.scenarios()) {
      scenarios.add(readPlan(in, nodes));
    }
    plan = Plan.of(scenarios);
    iterate = in.numbers(in.remaining());
    elapsed = time - madeAt;
    double end = nodes[nodes.length - 1];
    if (elapsed < -SAME_NODE * nodes[1] || elapsed > end + SAME_NODE * nodes[1]) {
      throw new Unusable(
          "it plans from t = %s to %s, and the sample is at %s"
              .formatted(Words.number(madeAt), Words.number(madeAt + end), Words.number(time)));
    }
  }

  private Plan readPlan(WarmStartFormat.Reader in, double[] nodes) throws Unusable {
    double[][] inputs = new double[problem.controls().size()][];
    for (int i = 0; i < inputs.length; i++) {
      inputs[i] = in.numbers(nodes.length - (problem.controls().get(i).isLinear() ? 0 : 1));
    }
    double[] unknowns = in.numbers(problem.unknowns().size());
    return new Plan(nodes, inputs, unknowns, in.rows(nodes.length, problem.plant().stateCount()));
  }

  /**
   * Packs a plan that has its states.
   *
   * @param source the optimiser whose iterate it is, if there is one
   */
  static void pack(
      WarmStartFormat.Writer out,
      Design design,
      double time,
      Plan plan,
      boolean usable,
      @Nullable PlanOptimizer source) {
    out.add(time, usable ? 1 : 0, plan.nodes.length).add(plan.nodes);
    for (int s = 0; s < design.scenarios(); s++) {
      Plan own = plan.scenario(s);
      out.addRows(own.inputs).add(own.unknowns).addRows(Objects.requireNonNull(own.states));
    }
    if (source != null) {
      arraysOf(source).forEach(out::addRows);
    }
  }

  static int fingerprint(Design design) {
    ControlProblem problem = design.problem();
    int hash = PlantNames.fingerprint(problem.plant());
    for (Control control : problem.controls()) {
      hash = 31 * hash + control.name().hashCode() + (control.isLinear() ? 1 : 0);
    }
    for (var unknown : problem.unknowns()) {
      hash = 31 * hash + unknown.name().hashCode();
    }
    return hash + design.scenarios() - 1;
  }

  private static List<double[][]> arraysOf(PlanOptimizer optimizer) {
    List<double[][]> arrays = new ArrayList<>();
    for (Shooting chain : optimizer.chains()) {
      Sqp sqp = chain.optimizer();
      arrays.addAll(List.of(sqp.variables(), sqp.multipliers().costates, sqp.multipliers().bounds));
    }
    return arrays;
  }

  /** Whether the plant is about where the plan expected it, in some scenario. */
  boolean foresaw(double[] measured) {
    return plan.scenarios().stream()
        .anyMatch(own -> foresaw(Objects.requireNonNull(own.states), measured));
  }

  private boolean foresaw(double[][] states, double[] measured) {
    int next = 1;
    while (next + 1 < plan.nodes.length && plan.nodes[next] < elapsed) {
      next++;
    }
    double share = (elapsed - plan.nodes[next - 1]) / (plan.nodes[next] - plan.nodes[next - 1]);
    for (int i = 0; i < measured.length; i++) {
      double size = 1;
      for (double[] node : states) {
        size = Math.max(size, Math.abs(node[i]));
      }
      double expected = states[next - 1][i] + share * (states[next][i] - states[next - 1][i]);
      if (!(Math.abs(measured[i] - expected) <= SURPRISE * size)) {
        return false;
      }
    }
    return true;
  }

  /** Whether its plan starts from some states. */
  boolean startsAt(double[] measured) {
    return Arrays.equals(Objects.requireNonNull(plan.states)[0], measured);
  }

  /**
   * The inputs that its plan has for now; none if that was not usable, has ended or is out of
   * bounds.
   */
  Map<String, Double> plannedInputs(RuntimeParameters runtime) {
    double period = plan.nodes[1];
    double time = elapsed + SAME_NODE * period;
    if (!wasUsable || time >= plan.nodes[plan.nodes.length - 1]) {
      return Map.of();
    }
    Map<String, Double> inputs = new LinkedHashMap<>();
    for (int i = 0; i < plan.inputs.length; i++) {
      Control control = problem.controls().get(i);
      double[] values = plan.inputs[i];
      double value =
          new Signal.Samples(Arrays.copyOf(plan.nodes, values.length), values, control.isLinear())
              .valueAt(control.isLinear() ? elapsed + period : time);
      if (value < runtime.lowerBound(i, 0) || value > runtime.upperBound(i, 0)) {
        return Map.of();
      }
      inputs.put(control.name(), value);
    }
    return inputs;
  }

  /** Gives a workspace the earlier iterate, shifted to now, and says whether that fits. */
  boolean restore(PlanOptimizer optimizer) {
    long shifts = Math.round(elapsed / plan.nodes[1]);
    List<double[][]> arrays = arraysOf(optimizer);
    int size = 0;
    for (double[][] rows : arrays) {
      for (double[] row : rows) {
        size += row.length;
      }
    }
    if (size != iterate.length || !fitsGrid(shifts)) {
      return false;
    }
    int at = 0;
    for (double[][] rows : arrays) {
      for (double[] row : rows) {
        System.arraycopy(iterate, at, row, 0, row.length);
        at += row.length;
      }
    }
    for (long k = 0; k < shifts; k++) {
      optimizer.chains().forEach(Shooting::shift);
    }
    return true;
  }

  private boolean fitsGrid(long shifts) {
    double period = plan.nodes[1];
    boolean fits =
        plan.nodes.length == problem.grid().intervals() + 1
            && shifts < plan.nodes.length
            && Math.abs(elapsed - shifts * period) <= SAME_NODE * period;
    for (int k = 1; k < plan.nodes.length && fits; k++) {
      fits =
          plan.nodes[k] == problem.grid().node(k)
              && (shifts == 0 || Math.abs(plan.nodes[k] - k * period) <= SAME_NODE * period);
    }
    return fits;
  }

  /** The rest of the plan on the problem's grid, with its last values held. */
  Plan shifted(RuntimeParameters runtime) {
    double origin = problem.plant().startTime() - elapsed;
    Plan usual = Guesses.usual(problem, runtime);
    System.arraycopy(plan.unknowns, 0, usual.unknowns, 0, usual.unknowns.length);
    return plan.map(
        own ->
            Guesses.warm(
                problem,
                usual,
                own.controls(problem, origin),
                own.states(problem, origin),
                Map.of()));
  }
}
