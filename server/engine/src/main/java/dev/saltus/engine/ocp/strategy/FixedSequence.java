package dev.saltus.engine.ocp.strategy;

import dev.saltus.engine.nlp.Sqp;
import dev.saltus.engine.nlp.SqpStatus;
import dev.saltus.engine.ocp.sequence.ArcCondition;
import dev.saltus.engine.ocp.sequence.ArcSequence;
import dev.saltus.engine.ocp.sequence.ReferencePlan;
import dev.saltus.engine.ocp.transcription.FixedArcs;
import dev.saltus.engine.ocp.transcription.Shooting;
import dev.saltus.engine.ocp.transcription.Transcription;
import dev.saltus.engine.ocp.transcription.Variant;
import dev.saltus.engine.ocp.verify.Attempt;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.staged.Stage;
import dev.saltus.engine.staged.StageLayout;
import java.util.ArrayList;
import java.util.List;

/** The optimum for one sequence of arcs on the exact model, and the ways out of that sequence. */
final class FixedSequence {
  /**
   * A bound beyond which the sequence changes, and which the answer presses against.
   *
   * @param direction 1 for an upper bound, and -1 for a lower one
   */
  record Border(int stage, int index, double direction) {}

  private final LocalSolver solver;
  private final FixedArcs arcs;
  private final Shooting shooting;
  private final Sqp sqp;
  private SqpStatus status = SqpStatus.STALLED;
  private List<Border> pressed = List.of();

  /**
   * Solves from the sequence's own plan.
   *
   * @throws NumericalFailure if the model is not defined there
   */
  FixedSequence(LocalSolver solver, ArcSequence sequence) {
    this(solver, sequence, 0);
    solve();
  }

  private FixedSequence(LocalSolver solver, ArcSequence sequence, int refinement) {
    this.solver = solver;
    Variant variant = new Variant(Variant.Form.ARCS, sequence.mostJunctions(), refinement);
    Transcription transcription = Transcription.of(solver.problem, variant);
    arcs = new FixedArcs(transcription, sequence);
    shooting = new Shooting(transcription, solver.runtime, arcs);
    sqp = shooting.optimizer();
    shooting.load(sequence.plan(), solver.budget);
  }

  private void solve() {
    status =
        solver.run(
            shooting,
            solver.smoothOptions().withMaxIterations(Thresholds.ITERATIONS_OF_A_SEQUENCE));
    if (isConverged()) {
      sqp.minimizeMultipliers(solver.budget);
    }

    pressed = borders().stream().filter(this::isPressed).toList();
  }

  boolean isConverged() {
    return status == SqpStatus.CONVERGED;
  }

  boolean isFeasible() {
    return sqp.isFeasible();
  }

  double objective() {
    return sqp.objective();
  }

  ReferencePlan plan() {
    return new ReferencePlan(shooting.plan(), arcs.sequence);
  }

  List<Border> pressed() {
    return pressed;
  }

  boolean beats(FixedSequence other) {
    if (!isFeasible() || !other.isFeasible()) {
      return isFeasible() || (!other.isFeasible() && sqp.violation() < 0.9 * other.sqp.violation());
    }
    double gain = (other.objective() - objective()) / other.sqp.objectiveSize();
    // Of two sequences with one optimum, that with fewer borders has the clearer multipliers.
    boolean winsTies =
        isConverged() && (!other.isConverged() || pressed.size() < other.pressed.size());
    return gain > (winsTies ? -1 : 1) * Thresholds.GAIN_OF_A_SEQUENCE;
  }

  /** Both sides of each share and each condition that is not a junction's own. */
  private List<Border> borders() {
    List<Border> found = new ArrayList<>();
    for (int k = 1; k < shooting.program.stages().size(); k++) {
      for (int direction = -1; direction <= 1; direction += 2) {
        for (int a = 0; a < arcs.shares(k); a++) {
          found.add(
              new Border(k, shooting.program.transcription.columns.firstShare + a, direction));
        }
        for (int c = 0; c < arcs.conditions(k).size(); c++) {
          if (arcs.conditions(k).get(c).role() != ArcCondition.Role.JUNCTION) {
            found.add(new Border(k, indexOf(k, c), direction));
          }
        }
      }
    }
    return found;
  }

  private int indexOf(int stage, int condition) {
    return shooting.program.stages().get(stage).bounds()
        - arcs.conditions(stage).size()
        + condition;
  }

  private boolean isPressed(Border border) {
    double multiplier = border.direction * sqp.multipliers().bounds[border.stage][border.index];
    return multiplier * sqp.scale(border.stage, border.index)
        > Thresholds.PRESSURE * sqp.objectiveSize();
  }

  /**
   * A plan just beyond some borders: one step of the linearised program in which they give way. A
   * junction on a node makes several borders coincide, of which any may hold the multiplier. So
   * those of the intervals on either side give way too.
   *
   * @param distance over each border's scale
   */
  ReferencePlan beyond(List<Border> crossed, double distance) {
    FixedSequence probe = copy(0);
    probe.sqp.multipliers().copyFrom(sqp.multipliers());
    for (Border border : borders()) {
      if (crossed.stream().anyMatch(own -> Math.abs(own.stage - border.stage) <= 1)) {
        move(probe.shooting.program.stages().get(border.stage), border.index, border, distance);
      } else if (pressed.contains(border)) {
        // Rounding must not decide on which side of the others the plan lies.
        keepClear(probe, border, Thresholds.RETREAT * distance);
      }
    }
    probe.shooting.iterateOnce(solver.budget);
    return probe.plan();
  }

  /** Another program for these arcs, which stands at this one's answer. */
  private FixedSequence copy(int refinements) {
    int refinement = shooting.program.transcription.variant.refinement() + refinements;
    FixedSequence other = new FixedSequence(solver, arcs.sequence, refinement);
    StageLayout.copy(sqp.variables(), other.sqp.variables());
    return other;
  }

  /**
   * Solves again with a finer integrator, and at some distance from the borders that are pressed,
   * which the model's own rounding could cross.
   */
  FixedSequence refined(double distance) {
    FixedSequence finer = copy(1);
    pressed.forEach(border -> keepClear(finer, border, distance));
    // How far a guard is passed goes with the square of the speed.
    arrivals().forEach(border -> keepClear(finer, border, Math.sqrt(distance)));
    finer.solve();
    return finer;
  }

  /** A finer search for peaks has more rows, and those of the arcs stand after them. */
  private void keepClear(FixedSequence program, Border border, double distance) {
    Stage own = shooting.program.stages().get(border.stage);
    Stage other = program.shooting.program.stages().get(border.stage);
    int index = border.index < own.size ? border.index : border.index + other.rows - own.rows;
    if (other.lower[index] < other.upper[index]) {
      move(other, index, border, -distance);
    }
  }

  private List<Border> arrivals() {
    List<Border> found = new ArrayList<>();
    for (int k = 1; k < shooting.program.stages().size(); k++) {
      for (int c = 0; c < arcs.conditions(k).size(); c++) {
        ArcCondition condition = arcs.conditions(k).get(c);
        if (condition.role() == ArcCondition.Role.ARRIVAL) {
          found.add(new Border(k, indexOf(k, c), Double.isFinite(condition.upper()) ? 1 : -1));
        }
      }
    }
    return found;
  }

  private void move(Stage stage, int index, Border border, double distance) {
    double[] side = border.direction > 0 ? stage.upper : stage.lower;
    side[index] += border.direction * distance * sqp.scale(border.stage, border.index);
  }

  /** Replays the plan on the model itself. Its verdict stands only if {@link #isBorneOutBy} it. */
  Attempt verify() {
    return solver.verifier.verify(shooting, status);
  }

  /** Whether a replay is feasible, and has the objective that the arcs gave. */
  boolean isBorneOutBy(Attempt replayed) {
    double error = Math.abs(replayed.assessment().objective() - objective());
    return replayed.assessment().isFeasible()
        && error <= Thresholds.SAME_MOTION * Math.max(sqp.objectiveSize(), 1e-7);
  }
}
