package dev.saltus.engine.steady;

import dev.saltus.engine.expression.FunctionCompiler;
import dev.saltus.engine.linearization.ModeCombinations;
import dev.saltus.engine.linearization.OpenPlant;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination;
import dev.saltus.engine.run.Words;
import java.util.List;
import java.util.Map;

/** The task of finding where a plant rests. */
public final class SteadyStates {
  private static final int MOST_COMBINATIONS = 4096;

  /** What was found, the nearest to the guess first. */
  public record Outcome(
      Termination termination,
      List<Equilibrium> equilibria,
      boolean unique,
      List<String> warnings) {}

  private final OpenPlant open;
  private final Map<String, Double> fixed;
  private final int mode;

  /** Checks the task, and throws if it or the plant has faults. An empty mode stands for all. */
  public SteadyStates(
      Plant driven,
      Map<String, Double> fixed,
      String mode,
      FunctionCompiler compiler,
      Faults faults) {
    this.open = new OpenPlant(driven, compiler, faults);
    this.fixed = fixed;
    this.mode = open.plant.mode(mode, open.field("mode"));
    EquilibriumEquations.check(open, fixed, faults);
    double count = new ModeCombinations(open, EquilibriumEquations.choices(open, fixed)).count();
    if (count > MOST_COMBINATIONS) {
      faults.add(
          open.field("fix"),
          "the modes and free discrete inputs have "
              + Words.number(count)
              + " combinations, but at most "
              + MOST_COMBINATIONS
              + " are searched: fix some inputs");
    }
    faults.throwIfAny();
  }

  public Plant plant() {
    return open.driven;
  }

  public Outcome run(Budget budget) {
    EquilibriumSearch search = new EquilibriumSearch(open, fixed, mode, budget);
    try {
      search.findRoots();
      search.dropPointsOfContinua();
      return search.outcome();
    } catch (NumericalFailure late) {
      return new Outcome(late.termination(), List.of(), false, List.of());
    }
  }
}
