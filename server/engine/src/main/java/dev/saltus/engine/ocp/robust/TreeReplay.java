package dev.saltus.engine.ocp.robust;

import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.ScenarioTree;
import dev.saltus.engine.ocp.verify.Assessment;
import dev.saltus.engine.ocp.verify.PlanReplay;
import dev.saltus.engine.ocp.verify.Replay;
import dev.saltus.engine.ocp.verify.Violation;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Termination;
import dev.saltus.engine.run.Words;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;

/** Simulates a plan in each scenario, and joins what they say: a constraint must hold in all. */
public final class TreeReplay implements PlanReplay {
  private final ScenarioRuntimes runtimes;
  private final List<Replay> replays;

  public TreeReplay(ScenarioRuntimes runtimes) {
    this.runtimes = runtimes;
    replays = runtimes.all.stream().map(own -> new Replay(runtimes.tree.problem, own)).toList();
  }

  /** See {@link Replay#onExactPlant}. */
  public static Assessment onExactPlant(ScenarioRuntimes runtimes, Plan plan, Budget budget) {
    return inEach(
        runtimes,
        s ->
            Replay.onExactPlant(
                runtimes.tree.problem, runtimes.all.get(s), plan.scenario(s), budget));
  }

  @Override
  public Assessment openLoop(Plan plan, Budget budget) {
    return inEach(runtimes, s -> replays.get(s).openLoop(plan.scenario(s), budget));
  }

  @Override
  public Assessment intervalByInterval(Plan plan, Budget budget) {
    return inEach(runtimes, s -> replays.get(s).intervalByInterval(plan.scenario(s), budget));
  }

  @Override
  public Assessment checkIntervals(Plan plan, Budget budget) {
    return inEach(runtimes, s -> replays.get(s).checkIntervals(plan.scenario(s), budget));
  }

  private static Assessment inEach(ScenarioRuntimes runtimes, IntFunction<Assessment> replay) {
    ScenarioTree tree = runtimes.tree;
    List<Assessment> each = runtimes.map(replay);
    Map<String, Violation> worst = new LinkedHashMap<>();
    Termination failure = null;
    for (int s = 0; s < each.size(); s++) {
      for (Violation broken : each.get(s).violations()) {
        worst.merge(broken.soft() + broken.constraint(), broken, Violation::or);
      }
      Termination own = each.get(s).failure();
      if (failure == null && own != null) {
        failure =
            Termination.failure(
                own.reason(), "In the scenario " + Words.quote(tree.name(s)) + ": " + own.detail());
      }
    }
    return new Assessment(
        tree.objective(s -> each.get(s).objective()),
        worst.values().stream()
            .sorted(Comparator.comparingDouble(Violation::scaled).reversed())
            .toList(),
        each.stream().mapToDouble(Assessment::drift).max().orElseThrow(),
        each.get(0).run(),
        failure,
        each);
  }
}
