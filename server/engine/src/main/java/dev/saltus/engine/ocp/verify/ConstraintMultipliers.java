package dev.saltus.engine.ocp.verify;

import dev.saltus.engine.nlp.Sqp;
import dev.saltus.engine.ocp.condensing.CondensedProgram;
import dev.saltus.engine.ocp.problem.Constraint;
import dev.saltus.engine.ocp.problem.Constraint.Place;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Phase;
import dev.saltus.engine.ocp.transcription.Columns;
import dev.saltus.engine.ocp.transcription.Costates;
import dev.saltus.engine.ocp.transcription.Row.Site;
import dev.saltus.engine.ocp.transcription.Shooting;
import dev.saltus.engine.ocp.transcription.Transcription;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Words;
import dev.saltus.engine.staged.Multipliers;
import dev.saltus.engine.staged.Stage;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.ToDoubleBiFunction;

/** The multipliers of an answer, in the user's names and for a minimisation. */
public final class ConstraintMultipliers {
  /** A multiplier whose effect is below this share of the largest is rounding error. */
  private static final double NEGLIGIBLE = 1e-9;

  /** By constraint and then by node: by how much loosening it there lowers the objective. */
  public final Map<String, SortedMap<Integer, Double>> byConstraint = new LinkedHashMap<>();

  /** By state and then by node: the slope of the least objective. */
  public final double[][] costates;

  private final Shooting shooting;
  private final Multipliers multipliers;
  private final Map<Double, String> numbers = new HashMap<>();
  private final double least;

  private final ToDoubleBiFunction<Integer, Integer> scales;

  public ConstraintMultipliers(Shooting shooting) {
    this(shooting, shooting.optimizer()::scale, costatesOf(shooting), leastOf(shooting));
  }

  /** For the answer of a condensed program, whose multipliers it has put in its stages. */
  ConstraintMultipliers(CondensedProgram program, Sqp sqp, Budget budget) {
    this(
        program.stages,
        (stage, index) -> sqp.scale(0, program.place(stage, index)),
        Costates.of(program.stages, budget),
        NEGLIGIBLE * sqp.objectiveScale());
  }

  private static double[][] costatesOf(Shooting shooting) {
    double[][] byNode = shooting.optimizer().multipliers().costates;
    Transcription transcription = shooting.program.transcription;
    double[][] costates =
        new double[transcription.columns.plantStates][transcription.entries.length + 1];
    for (int i = 0; i < costates.length; i++) {
      for (int k = 0; k < costates[i].length; k++) {
        costates[i][k] = byNode[k][i];
      }
    }
    return costates;
  }

  private static double leastOf(Shooting shooting) {
    Sqp sqp = shooting.optimizer();
    Transcription transcription = shooting.program.transcription;
    double largest = 0;
    for (int k = 0; k <= transcription.entries.length; k++) {
      for (int i = 0; i < transcription.columns.plantStates; i++) {
        largest =
            Math.max(largest, Math.abs(sqp.multipliers().costates[k][i]) * sqp.scale(k + 1, i));
      }
    }
    return NEGLIGIBLE * largest;
  }

  private ConstraintMultipliers(
      Shooting shooting,
      ToDoubleBiFunction<Integer, Integer> scales,
      double[][] costates,
      double least) {
    this.shooting = shooting;
    this.scales = scales;
    this.costates = costates;
    this.least = least;
    multipliers = shooting.optimizer().multipliers();
    Transcription transcription = shooting.program.transcription;
    ControlProblem problem = transcription.problem;
    Columns columns = transcription.columns;
    int intervals = problem.grid().intervals();
    for (int j = 0; j < columns.opening.length; j++) {
      int column = columns.opening[j];
      addBound(
          j < problem.unknowns().size()
              ? problem.unknowns().get(j).name()
              : nameOf(problem, columns, columns.sourceOf(column)),
          0,
          j,
          0);
    }
    for (int k = 0; k < intervals; k++) {
      for (int j = columns.firstControl; j < columns.firstShare; j++) {
        if (j != columns.length || problem.grid().phases().isEmpty()) {
          addBound(nameOf(problem, columns, j), k + 1, j, k);
        } else if (!problem.grid().isTied(k)) {
          addDuration(problem.grid().phaseOf(k), j);
        }
      }
      addStateBounds(problem.constraints, k + 1);
      for (Transcription.Entry entry : transcription.entries[k]) {
        Constraint source = entry.row().source();
        Site site = entry.row().site();
        if (source != null && entry.part() == 0) {
          boolean atEnd = site == Site.END || site == Site.FINAL || site == Site.TOTAL;
          add(source.name(), k + 1, columns.size + entry.position(), atEnd ? k + 1 : k, 1);
        }
      }
    }
    addStateBounds(problem.constraints, intervals + 1);
  }

  private static String nameOf(ControlProblem problem, Columns columns, int column) {
    return column == columns.total
        ? "free_end_time"
        : column == columns.length
            ? "interval_length"
            : problem.controls().get(column - columns.firstControl).name();
  }

  private void addStateBounds(List<Constraint> constraints, int stage) {
    for (Constraint bound : constraints) {
      if (bound.place() == Place.BOUND
          && !shooting.program.transcription.variant.condensed()
          && multipliers.bounds[stage][bound.index()] > 0 == bound.isUpper()) {
        add(bound.name(), stage, bound.index(), stage - 1, bound.isUpper() ? 1 : -1);
      }
    }
  }

  private void addBound(String name, int stage, int index, int node) {
    Stage bounds = shooting.program.stages().get(stage);
    double sign = Math.signum(multipliers.bounds[stage][index]);
    if (sign != 0) {
      double limit = sign > 0 ? bounds.upper[index] : bounds.lower[index];
      String number = numbers.computeIfAbsent(limit, Words::number);
      add(name + (sign > 0 ? " <= " : " >= ") + number, stage, index, node, sign);
    }
  }

  /** The stage bounds one interval of the phase. */
  private void addDuration(Phase phase, int column) {
    double sign = Math.signum(multipliers.bounds[phase.first() + 1][column]);
    double limit = sign > 0 ? phase.duration().max() : phase.duration().min();
    String name =
        "the duration of "
            + Words.brief(phase.name())
            + (sign > 0 ? " <= " : " >= ")
            + Words.number(limit);
    add(name, phase.first() + 1, column, phase.first(), sign / phase.intervals());
  }

  private void add(String name, int stage, int index, int node, double sign) {
    double multiplier = multipliers.bounds[stage][index];
    if (Math.abs(multiplier) * scales.applyAsDouble(stage, index) > least) {
      byConstraint
          .computeIfAbsent(name, key -> new TreeMap<>())
          .merge(node, sign * multiplier, Double::sum);
    }
  }
}
