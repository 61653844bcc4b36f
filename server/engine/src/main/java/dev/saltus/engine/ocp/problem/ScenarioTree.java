package dev.saltus.engine.ocp.problem;

import dev.saltus.engine.history.Past;
import dev.saltus.engine.language.Names;
import dev.saltus.engine.model.Channel;
import dev.saltus.engine.model.Delay;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.model.Signal;
import dev.saltus.engine.ocp.problem.UncertainSpec.Change;
import dev.saltus.engine.ocp.problem.UncertainSpec.Outcome;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The scenarios of multi-stage robust control. On each of the first intervals the tree branches
 * into every combination of the outcomes, and after those a scenario keeps its last one. Scenarios
 * that have branched alike so far cannot be told apart, and so share the next decision.
 *
 * <p>They are numbered in depth-first order, so those that share a decision lie together. Threads
 * can share the tree.
 */
public final class ScenarioTree {
  public static final int MOST_SCENARIOS = 1_000;

  /** Why a value that a sample gives is refused where the tree {@link #replaces} it. */
  public static final String REPLACED =
      "would have no effect, since each scenario has its own: to follow it, make it uncertain by 'offsets' or 'factors'";

  /**
   * What a task says about its uncertainty.
   *
   * @param depth the robust horizon: on how many intervals the tree branches
   * @param worstCase whether the objective is the greatest of the scenarios', and not their mean
   */
  public record Spec(List<UncertainSpec> uncertain, int depth, boolean worstCase) {}

  /** A parameter's slot, or a signal, and which change of which uncertain thing it takes. */
  private record Target(String name, int source, int change, int slot, @Nullable Channel channel) {}

  public final ControlProblem problem;
  public final Spec spec;

  private final List<Target> targets = new ArrayList<>();
  private final int branches;
  private final int scenarios;

  /** Resolves the names. Nothing may run while there are faults. */
  public ScenarioTree(ControlProblem problem, Spec spec, Faults faults) {
    this.problem = problem;
    this.spec = spec;
    String path = problem.plant().scenario().path();
    int intervals = problem.grid().intervals();
    if (spec.depth < 1 || (spec.depth > intervals && !problem.grid().isStandIn())) {
      faults.add(
          path + ".robust_horizon",
          "must be from 1 to the number of intervals, which is " + intervals);
    }
    double combinations =
        spec.uncertain.stream()
            .mapToDouble(one -> one.outcomes().size())
            .reduce(1, (a, b) -> a * b);
    double leaves = Math.pow(combinations, spec.depth);
    boolean tooLarge = leaves > MOST_SCENARIOS;
    if (tooLarge) {
      faults.add(
          path + (combinations > MOST_SCENARIOS ? ".uncertain" : ".robust_horizon"),
          "%s combinations over a robust horizon of %d make %s scenarios, and the limit is %d"
              .formatted(
                  Words.number(combinations),
                  spec.depth,
                  Double.isFinite(leaves) ? Words.number(leaves) : "too many",
                  MOST_SCENARIOS));
    }
    branches = tooLarge ? 1 : (int) combinations;
    scenarios = tooLarge ? 1 : (int) leaves;
    for (int source = 0; source < spec.uncertain.size() && !faults.isFull(); source++) {
      resolve(source, faults);
    }
    if (faults.isEmpty()) {
      problem.compiler.limits().checkIntervals((long) scenarios * intervals);
    }
  }

  private void resolve(int source, Faults faults) {
    Plant plant = problem.plant();
    UncertainSpec uncertain = spec.uncertain.get(source);
    Map<String, Channel> channels = new LinkedHashMap<>();
    plant.channels().stream()
        .filter(c -> !Names.isMemory(c.name()))
        .forEach(c -> channels.put(c.name(), c));
    Set<String> known = new LinkedHashSet<>(plant.parameterSlots().keySet());
    known.addAll(channels.keySet());
    List<Change> changes = uncertain.outcomes().get(0).changes();
    for (int c = 0; c < changes.size() && !faults.isFull(); c++) {
      for (String name : Names.select(changes.get(c).name(), known)) {
        Target target =
            new Target(
                name, source, c, plant.parameterSlots().getOrDefault(name, -1), channels.get(name));
        String objection =
            known.contains(name)
                ? objectionTo(target, uncertain)
                : Words.unknown("parameter, constant or signal", name, known);
        if (objection == null) {
          targets.add(target);
        } else {
          faults.add(uncertain.field(), objection);
        }
      }
    }
  }

  private @Nullable String objectionTo(Target target, UncertainSpec uncertain) {
    String name = Words.quote(target.name);
    Channel channel = target.channel;
    if (targets.stream().anyMatch(other -> other.name.equals(target.name))) {
      return name + " is listed twice";
    }
    if (channel == null) {
      if (uncertain.outcomes().get(0).changes().get(target.change).samples() != null) {
        return name + " is a number, so it takes no 'signals'";
      }
      if (problem.isDecidedSlot(target.slot)) {
        return name + " is one of the task's 'unknowns', so it is decided";
      }
      return problem.finiteDelays().filter(delays -> delays.isShapedBy(target.slot)).isPresent()
          ? name + " sets the time of a delay, which must be the same in all scenarios"
          : null;
    }
    if (channel.isFree()) {
      return name + " is decided: give it a signal in 'inputs'";
    }
    if (channel.valueSlot() < 0) {
      return name + " is an expression: make a constant in it uncertain";
    }
    if (problem.plant().delays().stream().map(Delay::channel).anyMatch(channel::equals)) {
      return name
          + " is read through delay(): multiply the delayed value by an uncertain parameter";
    }
    return spec.depth > 1 && problem.grid().kind() != Grid.Kind.FIXED
        ? name + " is a signal, which can branch again only on a fixed grid"
        : null;
  }

  public int scenarios() {
    return scenarios;
  }

  /** On how many intervals scenarios share decisions. */
  public int depth() {
    return spec.depth;
  }

  /** How many scenarios share each decision on an interval. */
  public int sharing(int interval) {
    return interval >= spec.depth ? 1 : (int) Math.pow(branches, spec.depth - interval);
  }

  /** The probability of a scenario. */
  public double weight(int scenario) {
    double weight = 1;
    for (int level = 0; level < spec.depth; level++) {
      for (int source = 0; source < spec.uncertain.size(); source++) {
        weight *= outcome(scenario, level, source).weight();
      }
    }
    return weight;
  }

  /** Such as {@code k = 2, load * 0.9; then k = 1, load * 0.9}. */
  public String name(int scenario) {
    return IntStream.range(0, spec.depth)
        .mapToObj(
            level ->
                IntStream.range(0, spec.uncertain.size())
                    .mapToObj(source -> outcome(scenario, level, source).label())
                    .collect(Collectors.joining(", ")))
        .collect(Collectors.joining("; then "));
  }

  /** The task's objective, from that of each scenario as a minimisation. */
  public double objective(IntToDoubleFunction byScenario) {
    IntStream all = IntStream.range(0, scenarios);
    return spec.worstCase
        ? all.mapToDouble(byScenario).max().orElseThrow()
        // A scenario without weight still counts where it has no answer at all.
        : all.mapToDouble(s -> weighted(weight(s), byScenario.applyAsDouble(s))).sum();
  }

  private static double weighted(double weight, double value) {
    return Double.isFinite(value) ? weight * value : value;
  }

  /** Whether every scenario has a value of its own for a name, whatever the usual one is. */
  public boolean replaces(String name) {
    return targets.stream()
        .anyMatch(
            target ->
                target.name.equals(name)
                    && spec.uncertain.get(target.source).outcomes().stream()
                        .allMatch(outcome -> outcome.changes().get(target.change).replaces()));
  }

  /** Whether a parameter changes along a scenario, which an analysis of convexity does not see. */
  public boolean hasChangingParameters() {
    return spec.depth > 1 && targets.stream().anyMatch(target -> target.channel == null);
  }

  /** The last of the uncertain things varies fastest. */
  private Outcome outcome(int scenario, int level, int source) {
    int combination = scenario / sharing(level + 1) % branches;
    for (int later = source + 1; later < spec.uncertain.size(); later++) {
      combination /= spec.uncertain.get(later).outcomes().size();
    }
    List<Outcome> outcomes = spec.uncertain.get(source).outcomes();
    return outcomes.get(combination % outcomes.size());
  }

  /** Makes some run-time parameters the usual ones, as one scenario changes them. */
  public void realize(int scenario, RuntimeParameters usual, RuntimeParameters own) {
    own.copyFrom(usual);
    for (Target target : targets) {
      List<Change> changes =
          IntStream.range(0, spec.depth)
              .mapToObj(
                  level -> outcome(scenario, level, target.source).changes().get(target.change))
              .toList();
      Channel channel = target.channel;
      if (channel == null) {
        own.schedule(
            target.slot,
            changes.stream()
                .mapToDouble(change -> change.applyTo(usual.get(target.slot)))
                .toArray());
      } else {
        Signal.Samples samples =
            spliced(changes, usual.samplesOf(channel), usual.startTime, channel.isRamp());
        own.drive(channel, samples);
        own.set(channel.valueSlot(), samples.valueAt(usual.startTime));
      }
    }
  }

  /** A signal that follows each change on its interval, and the last one from there on. */
  private Signal.Samples spliced(
      List<Change> changes, Signal.Samples usual, double start, boolean linear) {
    DoubleStream.Builder times = DoubleStream.builder();
    DoubleStream.Builder values = DoubleStream.builder();
    for (int level = 0; level < changes.size(); level++) {
      Change change = changes.get(level);
      Signal.Samples given = Objects.requireNonNullElse(change.samples(), usual);
      double from = start + problem.grid().node(level);
      double to =
          level + 1 < changes.size()
              ? start + problem.grid().node(level + 1)
              : Math.max(from, given.time(given.size() - 1));
      for (Past.Arc arc : given.between(from, to).arcs()) {
        times.add(arc.start());
        values.add(change.applyTo(arc.first()));
        if (linear) {
          times.add(arc.end());
          values.add(change.applyTo(arc.last()));
        }
      }
      if (level + 1 == changes.size()) {
        times.add(to);
        values.add(change.applyTo(given.valueAt(to)));
      }
    }
    return new Signal.Samples(times.build().toArray(), values.build().toArray(), linear);
  }

  /** Gives the scenarios that share a decision on a fixed grid the value of the first of them. */
  public void share(Plan plan) {
    for (int s = 1; s < plan.scenarios().size(); s++) {
      Plan own = plan.scenario(s);
      System.arraycopy(plan.unknowns, 0, own.unknowns, 0, own.unknowns.length);
      for (int i = 0; i < own.inputs.length; i++) {
        int shift = problem.controls().get(i).isLinear() ? 1 : 0;
        for (int k = 0; k < spec.depth + shift; k++) {
          own.inputs[i][k] = plan.scenario(s - s % sharing(Math.max(0, k - shift))).inputs[i][k];
        }
      }
    }
  }
}
