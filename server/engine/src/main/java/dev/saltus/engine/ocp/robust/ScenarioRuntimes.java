package dev.saltus.engine.ocp.robust;

import dev.saltus.engine.ocp.problem.Grid;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.ocp.problem.ScenarioTree;
import dev.saltus.engine.run.Parallel;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/** The run-time parameters of each scenario of a tree. They serve one solve at a time. */
public final class ScenarioRuntimes {
  final ScenarioTree tree;
  final RuntimeParameters usual;
  final List<RuntimeParameters> all;

  public ScenarioRuntimes(ScenarioTree tree, RuntimeParameters usual) {
    this.tree = tree;
    this.usual = usual;
    all = Stream.generate(usual::copy).limit(tree.scenarios()).toList();
    refresh();
  }

  /** Follows a change of the usual ones, and undoes any other. */
  public void refresh() {
    for (int s = 0; s < all.size(); s++) {
      tree.realize(s, usual, all.get(s));
    }
  }

  /**
   * Fixes the inputs that scenarios share at a plan's values, which makes the scenarios
   * independent.
   */
  void fixShared(Plan plan) {
    for (int s = 0; s < all.size(); s++) {
      for (int i = 0; i < plan.inputs.length; i++) {
        double[] values = plan.scenario(s).inputs[i];
        int shared = tree.depth() + (tree.problem.controls().get(i).isLinear() ? 1 : 0);
        for (int k = 0; k < shared; k++) {
          all.get(s).setInputBounds(i, k, values[k], values[k]);
        }
      }
    }
  }

  /** Whether inputs are all that scenarios share: no unknowns, and no lengths of time. */
  boolean shareOnlyInputs() {
    return tree.problem.unknowns().isEmpty() && tree.problem.grid().kind() == Grid.Kind.FIXED;
  }

  int threads() {
    return tree.problem.compiler.limits().threads();
  }

  /** Does some work for each scenario, on all allowed threads. */
  <T> List<T> map(IntFunction<T> work) {
    List<T> answers = new ArrayList<>(Collections.nCopies(all.size(), null));
    Parallel.run(all.size(), threads(), s -> answers.set(s, work.apply(s)));
    return answers;
  }
}
