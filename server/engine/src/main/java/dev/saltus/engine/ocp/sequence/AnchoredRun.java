package dev.saltus.engine.ocp.sequence;

import dev.saltus.engine.hybrid.Anchor;
import dev.saltus.engine.hybrid.Flow;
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
import java.util.stream.IntStream;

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

  /** The plan's interval that the flow is in, and the events before the present recorder's. */
  private int interval;

  private int fired;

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
    return arcs(reference, reference.plan().nodes);
  }

  /** The same motion cut at other nodes, on which the sequence's plan has the mean inputs. */
  public Optional<ArcSequence> arcs(ReferencePlan reference, double[] nodes) {
    Plan plan = reference.plan();
    List<List<Arc>> intervals = new ArrayList<>();
    double[][] states = new double[nodes.length][];
    try {
      start(plan);
      states[0] = present();
      for (int k = 1; k < nodes.length; k++) {
        intervals.add(crossTo(nodes[k], reference));
        states[k] = present();
      }
    } catch (NumericalFailure undefined) {
      return Optional.empty();
    }
    boolean hasLayers =
        intervals.stream().flatMap(List::stream).anyMatch(arc -> arc.regime().hasLayers());
    return hasLayers
        ? Optional.empty()
        : Optional.of(new ArcSequence(plan.resampled(nodes).withStates(states), intervals));
  }

  private List<Arc> crossTo(double end, ReferencePlan reference) {
    double[] own = reference.plan().nodes;
    ArcRecorder recorder = new ArcRecorder(flow, runtime.startTime + end);
    double reached;
    do {
      boolean isLast = interval + 2 == own.length;
      reached = isLast ? end : Math.min(end, own[interval + 1]);
      runtime.applyInputs(flow, reference.plan(), interval);
      flow.advance(runtime.startTime + reached, recorder);
      if (reached == own[interval + 1]) {
        anchor(reference, interval + 1, fired + recorder.events());
        interval += isLast ? 0 : 1;
      }
    } while (reached < end);
    fired += recorder.events();
    return recorder.arcs();
  }

  private void start(Plan plan) {
    interval = 0;
    fired = 0;
    Arrays.fill(sizes, 0);
    for (double[] node : plan.states == null ? new double[0][] : plan.states) {
      Arrays.setAll(sizes, i -> Math.max(sizes[i], Math.abs(node[i])));
    }
    runtime.start(flow, plan);
  }

  /** The plan's state serves only if it lies on the same side of every reset. */
  private void anchor(ReferencePlan reference, int node, int events) {
    double[][] planned = reference.plan().states;
    ArcSequence expected = reference.expected();
    if (planned != null
        && flow.stop().isEmpty()
        && (!hasEvents
            || (expected == null
                ? isNear(planned[node])
                : events == expected.eventsBefore(node)))) {
      Anchor.move(flow, planned[node]);
    }
  }

  private boolean isNear(double[] planned) {
    return IntStream.range(0, sizes.length)
        .allMatch(i -> Math.abs(flow.value(i) - planned[i]) <= NEAR * sizes[i]);
  }

  private double[] present() {
    double[] states = new double[sizes.length];
    Arrays.setAll(states, flow::value);
    return states;
  }
}
