package dev.saltus.engine.ocp.discrete.problem;

import dev.saltus.engine.expression.FunctionCompiler;
import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.model.ScenarioSpec;
import dev.saltus.engine.ocp.discrete.problem.RulesSpec.InputRules;
import dev.saltus.engine.ocp.problem.Control;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.ControlSpec;
import dev.saltus.engine.ocp.problem.ControlSpec.InputOptions;
import dev.saltus.engine.ocp.problem.Guesses;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Limits;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;

/**
 * What a problem's discrete inputs may do, with names resolved. Threads can share it. Mistakes go
 * to the {@link Faults} that it was made with, and nothing may run while there are any.
 */
public final class DiscreteRules {
  public final ControlProblem problem;
  public final Limits limits;
  public final List<DiscreteInput> inputs = new ArrayList<>();
  public final LogicConstraints logic;
  public final ExpressionRoles roles;

  private final RulesSpec spec;

  public DiscreteRules(
      ControlProblem problem, RulesSpec spec, FunctionCompiler compiler, Faults faults) {
    this.problem = problem;
    this.spec = spec;
    limits = compiler.limits();
    for (int c = 0; c < problem.controls().size(); c++) {
      Control control = problem.controls().get(c);
      if (control.values().isEmpty()) {
        refuseSwitching(control, faults);
      } else {
        inputs.add(new DiscreteInput(problem, c, rulesOf(control), faults));
      }
      checkSequence(control, faults);
    }
    roles = new ExpressionRoles(problem, inputs, faults.isEmpty() && hasChoices());
    logic = new LogicConstraints(problem, inputs, spec.logic(), roles.hardPath, compiler, faults);
  }

  /**
   * A task in which the discrete inputs keep, after so many intervals, the last value that they
   * took. Inputs that have a signal, or blocks of their own, are left alone.
   */
  public static ControlSpec withDiscreteHorizon(
      ModelSpec model, ScenarioSpec scenario, ControlSpec spec, int intervals) {
    OptionalDouble absent = OptionalDouble.empty();
    InputOptions none =
        new InputOptions(false, absent, absent, absent, absent, absent, absent, absent, List.of());
    Map<String, InputOptions> options = new LinkedHashMap<>(spec.inputs());
    for (ModelSpec.Input input : model.inputs()) {
      InputOptions own = options.getOrDefault(input.name(), none);
      if (!input.values().isEmpty()
          && !scenario.inputs().containsKey(input.name())
          && own.blocks().isEmpty()) {
        options.put(
            input.name(),
            new InputOptions(
                own.linear(),
                own.min(),
                own.max(),
                own.previous(),
                own.maxMove(),
                own.maxRate(),
                own.moveWeight(),
                own.absoluteMoveWeight(),
                Collections.nCopies(intervals, 1)));
      }
    }
    return new ControlSpec(
        spec.grid(),
        spec.objective(),
        spec.constraints(),
        spec.unknowns(),
        options,
        spec.avoidedModes(),
        spec.nodesOnly());
  }

  static String field(ControlProblem problem, Control control) {
    return problem.plant().scenario().path() + ".controls." + control.name();
  }

  private InputRules rulesOf(Control control) {
    return spec.inputs().getOrDefault(control.name(), InputRules.NONE);
  }

  private void refuseSwitching(Control control, Faults faults) {
    InputRules rules = rulesOf(control);
    List<String> names = List.of("min_dwell", "dwells", "held_for", "max_switches");
    List<Boolean> given =
        List.of(
            rules.minDwell().isPresent(),
            !rules.dwells().isEmpty(),
            rules.heldFor().isPresent(),
            rules.maxSwitches().isPresent());
    for (int i = 0; i < names.size(); i++) {
      if (given.get(i)) {
        faults.add(
            field(problem, control) + "." + names.get(i), "applies only to an input with 'values'");
      }
    }
  }

  private void checkSequence(Control control, Faults faults) {
    List<Double> sequence = rulesOf(control).sequence();
    String field = field(problem, control) + ".sequence";
    int needed = intervals() + (control.isLinear() ? 1 : 0);
    if (!sequence.isEmpty() && sequence.size() != needed) {
      faults.add(field, "has " + sequence.size() + " values, but the grid needs " + needed);
      return;
    }
    for (int k = 0; k < sequence.size() && !faults.isFull(); k++) {
      double value = sequence.get(k);
      String own = field + "[" + k + "]";
      if (!faults.requireFinite(own, value)) {
        continue;
      }
      if (!control.values().isEmpty() && control.values().stream().noneMatch(v -> v == value)) {
        faults.add(own, DiscreteInput.notAValue(value));
      } else if (value < control.min(k) || value > control.max(k)) {
        faults.add(own, Words.number(value) + " is outside the input's 'min' and 'max'");
      } else if (k > 0 && control.isBlocked(k) && value != sequence.get(k - 1)) {
        faults.add(own, "differs from the value before it, which is in the same block");
      }
    }
  }

  /** Where sequences leave no choice, notes a fault if they break a rule. It needs sound rules. */
  public void checkSequences(Faults faults) {
    if (hasChoices() && !hasOpenChoices()) {
      RuntimeParameters runtime = runtime();
      Plan plan = Guesses.usual(problem, runtime);
      new RuleChecker(this, runtime)
          .firstViolation(plan)
          .ifPresent(
              firstViolation ->
                  faults.add(
                      field(problem, inputs.get(0).control) + ".sequence",
                      "the sequences break " + Words.quote(firstViolation.constraint())));
    }
  }

  /** Whether some decided input has {@code values}. */
  public boolean hasChoices() {
    return !inputs.isEmpty();
  }

  /** Whether some input with {@code values} has no sequence either. */
  public boolean hasOpenChoices() {
    return inputs.stream().anyMatch(input -> rulesOf(input.control).sequence().isEmpty());
  }

  /** Whether some input keeps each value for a least time, so that its past matters. */
  public boolean hasDwells() {
    return inputs.stream().anyMatch(DiscreteInput::hasDwells);
  }

  /** The problem's own conditions, with each input that has a sequence fixed to it. */
  public RuntimeParameters runtime() {
    RuntimeParameters runtime = new RuntimeParameters(problem);
    for (int c = 0; c < problem.controls().size(); c++) {
      List<Double> sequence = rulesOf(problem.controls().get(c)).sequence();
      for (int k = 0; k < sequence.size(); k++) {
        runtime.setInputBounds(c, k, sequence.get(k), sequence.get(k));
      }
    }
    return runtime;
  }

  /** Whether there are rules that a relaxation does not see. */
  public boolean areHidden() {
    return !logic.written.isEmpty()
        || hasDwells()
        || inputs.stream().anyMatch(DiscreteInput::limitsSwitches);
  }

  public int intervals() {
    return problem.grid().intervals();
  }

  public int cells() {
    return intervals() * inputs.size();
  }

  public int cell(int interval, int input) {
    return interval * inputs.size() + input;
  }

  public int intervalOf(int cell) {
    return cell / inputs.size();
  }

  public DiscreteInput inputOf(int cell) {
    return inputs.get(cell % inputs.size());
  }

  public boolean endsInterval(int cell) {
    return (cell + 1) % inputs.size() == 0;
  }

  /** The values that are nearest to those of a plan. */
  public int[] nearest(Plan plan) {
    int[] choices = new int[cells()];
    Arrays.setAll(
        choices, cell -> inputOf(cell).nearest(plan.inputs[inputOf(cell).index][intervalOf(cell)]));
    return choices;
  }
}
