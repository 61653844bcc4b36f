package dev.saltus.engine.linearization;

import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.model.Event;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination.Reason;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** Which mode a plant can stay in at a point. A workspace for one thread. */
public final class ModeAdmissibility {
  private final OpenPlant open;
  private final Plant plant;
  private final List<Node> conditions;

  public ModeAdmissibility(OpenPlant open) {
    this.open = open;
    this.plant = open.plant;
    this.conditions = plant.events().stream().map(Event::condition).toList();
  }

  public static int of(double[] frame) {
    return (int) frame[Plant.MODE_SLOT];
  }

  /** The first event that at once takes the plant out of the frame's mode, or out of its domain. */
  public Optional<Event> exit(double[] frame) {
    double[] holds = open.evaluate(conditions, frame);
    return IntStream.range(0, holds.length)
        .filter(e -> holds[e] == 1 && plant.events().get(e).firesWhileTrue(frame))
        .mapToObj(plant.events()::get)
        .findFirst();
  }

  /** Why the plant does not stay, as a clause. */
  public String describe(Event exit) {
    return exit.effect() == Event.Effect.FAIL
        ? exit.name()
        : "the event "
            + Words.quote(exit.name())
            + " leads at once to mode "
            + name(exit, exit.transition().to());
  }

  /**
   * Takes the changes of mode whose conditions hold, as the start of a simulation does, but resets
   * nothing.
   *
   * @throws NumericalFailure if the point does not decide the mode
   */
  void settle(double[] frame, Linearizer laws, Budget budget) {
    for (int changes = 0; changes <= plant.events().size(); changes++) {
      laws.makeConsistent(frame, budget);
      Optional<Event> exit = exit(frame);
      if (exit.isPresent() && exit.get().effect() == Event.Effect.FAIL) {
        throw new NumericalFailure(Reason.DOMAIN_ERROR, exit.get().name());
      }
      requireOffBoundaries(frame);
      if (exit.isEmpty()) {
        return;
      }
      frame[exit.get().transition().slot()] = exit.get().transition().to();
    }
    throw new NumericalFailure(
        Reason.EVENT_LOOP, "the plant stays in no mode, since its events lead round in a circle");
  }

  private void requireOffBoundaries(double[] frame) {
    for (Event event : plant.events()) {
      if (event.effect() != Event.Effect.FAIL && event.firesWhileTrue(frame)) {
        ActiveBranches branches = new ActiveBranches(open, List.of(event.condition())).at(frame);
        for (Node node : branches.touched()) {
          if (decides(node, event.condition(), frame)) {
            throw new NumericalFailure(
                Reason.UNRESOLVED_SWITCH,
                "the point lies on the switching surface "
                    + branches.surface(node)
                    + " between the modes "
                    + name(event, event.transition().modeIn(frame))
                    + " and "
                    + name(event, event.transition().to()));
          }
        }
      }
    }
  }

  /** Whether a condition hangs on one of its comparisons. */
  private boolean decides(Node comparison, Node condition, double[] frame) {
    Graph graph = plant.graph();
    List<Node> either = new ArrayList<>();
    for (int truth = 0; truth <= 1; truth++) {
      either.addAll(
          graph.substitute(List.of(condition), Map.of(comparison, graph.constant(truth))));
    }
    double[] values = open.evaluate(either, frame);
    return comparison.op().isComparison() && values[0] != values[1];
  }

  private static String name(Event event, int mode) {
    return Words.quote(event.transition().nameOf(mode));
  }
}
