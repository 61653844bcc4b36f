package dev.saltus.engine.ocp.strategy;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import dev.saltus.engine.expression.Node;
import dev.saltus.engine.nlp.Sqp;
import dev.saltus.engine.nlp.SqpOptions;
import dev.saltus.engine.nlp.SqpStatus;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.transcription.Row.Site;
import dev.saltus.engine.ocp.transcription.Shooting;
import dev.saltus.engine.ocp.transcription.Transcription;
import dev.saltus.engine.ocp.transcription.Variant;
import dev.saltus.engine.ocp.verify.Attempt;
import dev.saltus.engine.ocp.verify.Evidence;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.staged.Stage;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * Finds an optimum that rests on a switch. With each switch held on its present side at each node
 * the problem is smooth. Where the answer presses against such a pin, the other side is tried,
 * until no other side is better: an active-set method over the regions of the model.
 */
final class SwitchPinning {
  private static final class Pin {
    final int stage;
    final int index;
    final int output;
    final double distance;
    boolean above;

    Pin(int stage, int index, int output, double distance) {
      this.stage = stage;
      this.index = index;
      this.output = output;
      this.distance = distance;
      above = distance >= 0;
    }
  }

  private final LocalSolver solver;
  private final Shooting shooting;
  private final Sqp sqp;
  private final SqpOptions options;
  private final List<Pin> pins = new ArrayList<>();

  private SwitchPinning(LocalSolver solver) {
    this.solver = solver;
    shooting = solver.workspace(Variant.PINNED);
    sqp = shooting.optimizer();
    options = solver.options().withMaxIterations(Thresholds.ITERATIONS_OF_A_STEP);
  }

  /** What pinning makes of a plan, if it has switches to pin and the model is defined there. */
  static Optional<Attempt> from(LocalSolver solver, Plan plan) {
    try {
      SwitchPinning pinning = new SwitchPinning(solver);
      pinning.pinSidesOf(plan);
      return pinning.pins.isEmpty() ? Optional.empty() : Optional.of(pinning.search(plan));
    } catch (NumericalFailure undefined) {
      return Optional.empty();
    }
  }

  private Attempt search(Plan start) {
    Attempt best = solve(start);
    for (int round = 0; best.isSolved(); round++) {
      List<Pin> pressed = pins.stream().filter(this::isPressed).toList();
      Optional<Attempt> better = pressed.isEmpty() ? Optional.empty() : tryTurning(pressed, best);
      int singly =
          pressed.size() > 1 && pressed.size() <= Thresholds.MOST_PINS_TURNED_SINGLY
              ? pressed.size()
              : 0;
      for (int p = 0; p < singly && better.isEmpty(); p++) {
        better = tryTurning(List.of(pressed.get(p)), best);
      }
      best = better.orElse(best);
      if (solver.isSpent() || round == Thresholds.MOST_PINNING_ROUNDS) {
        return best.unfinished();
      }
      if (better.isEmpty()) {
        return pressed.isEmpty() ? best : best.optimalOn(Evidence.Grounds.ON_A_SWITCH);
      }
    }
    // What cannot be had in one region may be had in another.
    return best.status() == SqpStatus.UNBOUNDED ? best : best.stalled();
  }

  private void pinSidesOf(Plan plan) {
    Transcription transcription = shooting.program.transcription;
    List<Pin> candidates = new ArrayList<>();
    shooting.load(plan, solver.budget);
    shooting.forEachInterval(
        (k, stage, model) -> {
          for (Transcription.Entry entry : transcription.entries[k]) {
            if (entry.row().site().isPin()) {
              int index = stage.size + entry.position();
              stage.bound(index, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
              if (k > 0
                  || entry.row().site() == Site.FINAL_PIN
                  || !transcription.formulation.isGivenAtStart(entry.row().output())) {
                candidates.add(
                    new Pin(k + 1, index, entry.row().output(), model.rows[entry.position()]));
              }
            }
          }
        });
    // The margins need the scales, which a solve of no iterations learns.
    solver.run(shooting, options.withMaxIterations(0));
    List<Node> outputs = transcription.formulation.outputs();
    boolean located = transcription.integrator.locates(solver.problem.plant());
    Map<Integer, List<Pin>> bySwitch =
        candidates.stream().collect(groupingBy(pin -> pin.output, TreeMap::new, toList()));
    bySwitch.forEach(
        (output, own) -> {
          boolean followed = located && solver.problem.moves(outputs.get(output));
          for (int p = 0; p < own.size(); p++) {
            if (!followed || (isNear(own, p) && !isNear(own, p - 1) && !isNear(own, p + 1))) {
              pins.add(own.get(p));
            }
          }
        });
  }

  /**
   * A switch that the integrator follows makes a kink only where it is crossed at a node. Where the
   * state is on it at two nodes in a row, it slides, and cannot be held to one side.
   */
  private boolean isNear(List<Pin> ofOneSwitch, int place) {
    if (place < 0 || place == ofOneSwitch.size()) {
      return false;
    }
    Pin pin = ofOneSwitch.get(place);
    return Math.abs(pin.distance) < Thresholds.NEAR_A_SWITCH * sqp.scale(pin.stage, pin.index);
  }

  private Optional<Attempt> tryTurning(List<Pin> turned, Attempt best) {
    turned.forEach(pin -> pin.above = !pin.above);
    Attempt tried = solver.isSpent() ? best : solve(best.plan());
    // A better plan refutes the optimum, even if it is no optimum itself.
    if (tried.assessment().isFeasible() && tried.beats(best)) {
      return Optional.of(tried);
    }
    turned.forEach(pin -> pin.above = !pin.above);
    return Optional.empty();
  }

  private Attempt solve(Plan start) {
    for (Pin pin : pins) {
      Stage stage = shooting.program.stages().get(pin.stage);
      double margin = Thresholds.PIN_MARGIN * sqp.scale(pin.stage, pin.index);
      stage.bound(
          pin.index,
          pin.above ? margin : Double.NEGATIVE_INFINITY,
          pin.above ? Double.POSITIVE_INFINITY : -margin);
    }
    shooting.load(start, solver.budget);
    // One blind step puts the start on the right sides, across any jump that would repel a search.
    shooting.iterateOnce(solver.budget);
    return solver.verifier.verify(shooting, solver.run(shooting, options));
  }

  private boolean isPressed(Pin pin) {
    return Math.abs(sqp.multipliers().bounds[pin.stage][pin.index])
            * sqp.scale(pin.stage, pin.index)
        > 1e-9 * Math.abs(sqp.objective());
  }
}
