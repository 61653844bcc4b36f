package dev.saltus.engine.ocp.sequence;

import dev.saltus.engine.hybrid.Anchor;
import dev.saltus.engine.hybrid.Flow;
import dev.saltus.engine.hybrid.FlowListener;
import dev.saltus.engine.model.HybridSystem;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.ode.IntegratorSpec;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.NumericalFailure;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * Simulates plans on the model itself. Where a plan has states, the simulation is drawn back to
 * them at each node, so that an unstable plant keeps to the plan. It serves one thread.
 */
public final class AnchoredRun {
  /**
   * A state further than this share of its size from the plan's is on the other side of a reset.
   */
  private static final double NEAR = 0.1;

  private final Flow flow;
  private final RuntimeParameters runtime;
  private final double[] sizes;
  private final boolean hasEvents;

  public AnchoredRun(
      HybridSystem system, IntegratorSpec integrator, RuntimeParameters runtime, Budget budget) {
    this.runtime = runtime;
    flow = Flow.of(system, integrator, 0);
    flow.setBudget(budget);
    hasEvents = !system.plant().events().isEmpty();
    sizes = new double[system.plant().stateCount()];
  }

  /** Gives nothing where the simulation fails, or a root holds the state on a surface. */
  public Optional<ArcSequence> arcs(ReferencePlan reference) {
    Plan plan = reference.plan();
    List<List<Arc>> intervals = new ArrayList<>();
    double[][] states = new double[plan.nodes.length][];
    try {
      start(plan);
      states[0] = present();
      int fired = 0;
      for (int k = 0; k + 1 < states.length; k++) {
        ArcRecorder recorder = new ArcRecorder(flow, runtime.startTime + plan.nodes[k + 1]);
        cross(plan, k, recorder);
        intervals.add(recorder.arcs());
        fired += intervals.get(k).stream().mapToInt(arc -> arc.events().size()).sum();
        if (reference.events().isEmpty()
            ? isNear(plan, k + 1)
            : fired == reference.events().get(k + 1)) {
          anchor(plan, k + 1);
        }
        states[k + 1] = present();
      }
    } catch (NumericalFailure undefined) {
      return Optional.empty();
    }
    boolean hasLayers =
        intervals.stream().flatMap(List::stream).anyMatch(arc -> arc.regime().hasLayers());
    return hasLayers
        ? Optional.empty()
        : Optional.of(new ArcSequence(plan.withStates(states), intervals));
  }

  /** A plan on other nodes, with the states that it passes there if it can be simulated. */
  public ReferencePlan resample(Plan plan, double[] nodes) {
    Sampler sampler = new Sampler(nodes);
    try {
      start(plan);
      for (int k = 0; k + 1 < plan.nodes.length; k++) {
        cross(plan, k, sampler);
        if (isNear(plan, k + 1)) {
          anchor(plan, k + 1);
        }
      }
    } catch (NumericalFailure undefined) {
      return ReferencePlan.of(plan.resampled(nodes));
    }
    while (sampler.states.size() < nodes.length) {
      sampler.take();
    }
    double[][] states = sampler.states.toArray(double[][]::new);
    return new ReferencePlan(plan.resampled(nodes).withStates(states), sampler.events);
  }

  private final class Sampler implements FlowListener {
    final List<double[]> states = new ArrayList<>();
    final List<Integer> events = new ArrayList<>();
    private final double[] nodes;
    private int fired;

    Sampler(double[] nodes) {
      this.nodes = nodes;
    }

    @Override
    public void stepped(double from, double to) {
      while (states.size() < nodes.length && runtime.startTime + nodes[states.size()] <= to) {
        flow.peekValues(Math.max(from, runtime.startTime + nodes[states.size()]));
        take();
      }
    }

    @Override
    public void fired(int event) {
      fired++;
    }

    void take() {
      states.add(present());
      events.add(fired);
    }
  }

  private void start(Plan plan) {
    Arrays.fill(sizes, 0);
    for (double[] node : plan.states == null ? new double[0][] : plan.states) {
      Arrays.setAll(sizes, i -> Math.max(sizes[i], Math.abs(node[i])));
    }
    runtime.start(flow, plan);
  }

  private void cross(Plan plan, int interval, FlowListener listener) {
    runtime.applyInputs(flow, plan, interval);
    flow.advance(runtime.startTime + plan.nodes[interval + 1], listener);
  }

  private void anchor(Plan plan, int node) {
    if (plan.states != null && flow.stop().isEmpty()) {
      Anchor.move(flow, plan.states[node]);
    }
  }

  private boolean isNear(Plan plan, int node) {
    for (int i = 0; plan.states != null && i < sizes.length && hasEvents; i++) {
      if (Math.abs(flow.value(i) - plan.states[node][i]) > NEAR * sizes[i]) {
        return false;
      }
    }
    return true;
  }

  private double[] present() {
    double[] states = new double[sizes.length];
    Arrays.setAll(states, flow::value);
    return states;
  }
}
