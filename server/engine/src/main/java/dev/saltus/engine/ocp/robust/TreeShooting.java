package dev.saltus.engine.ocp.robust;

import dev.saltus.engine.nlp.Sqp;
import dev.saltus.engine.nlp.SqpIteration;
import dev.saltus.engine.nlp.SqpOptions;
import dev.saltus.engine.nlp.SqpStatus;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.ScenarioTree;
import dev.saltus.engine.ocp.robust.TreeProgram.Kind;
import dev.saltus.engine.ocp.robust.TreeProgram.TreeNode;
import dev.saltus.engine.ocp.transcription.PlanOptimizer;
import dev.saltus.engine.ocp.transcription.Shooting;
import dev.saltus.engine.ocp.transcription.Transcription;
import dev.saltus.engine.ocp.transcription.Variant;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Parallel;
import dev.saltus.engine.staged.Multipliers;
import dev.saltus.engine.staged.Stage;
import dev.saltus.engine.staged.StageLayout;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Local solves on a scenario tree. Each scenario has a chain of its own, which loads, shifts and
 * reads its plan. A solve gathers their iterates into the tree, and hands the answer back to them.
 */
public final class TreeShooting implements PlanOptimizer {
  private final ScenarioRuntimes runtimes;
  private final List<Shooting> chains;
  private final TreeProgram program;
  private final StageLayout layout;
  private final @Nullable WorstCaseProgram worstCase;
  private final Sqp sqp;
  private final double[][] z;
  private final Multipliers multipliers;

  /** Pairs a run of the tree's numbers with one in each chain that passes through its stage. */
  private interface Link {
    void join(
        double[] own,
        int at,
        TreeNode node,
        Function<Sqp, double[]> theirs,
        int from,
        int count,
        boolean isMultiplier);
  }

  public TreeShooting(ScenarioRuntimes runtimes, Variant variant) {
    this.runtimes = runtimes;
    ScenarioTree tree = runtimes.tree;
    Transcription transcription = Transcription.of(tree.problem, variant);
    double chain =
        Arrays.stream(transcription.entries)
            .mapToDouble(rows -> Sqp.doublesPerStage(transcription.columns.size + 1, rows.length))
            .sum();
    // The chains, the tree, and the planner or the search that a scenario may get.
    tree.problem.compiler.limits().checkDoubles("the scenarios", 3 * chain * tree.scenarios());
    chains = runtimes.all.stream().map(own -> new Shooting(tree.problem, own, variant)).toList();
    program =
        new TreeProgram(tree, chains.stream().map(own -> own.program).toList(), runtimes.threads());
    program.refresh();
    layout = new StageLayout(program.stages());
    worstCase = tree.spec.worstCase() ? new WorstCaseProgram(program, layout) : null;
    sqp = new Sqp(worstCase != null ? worstCase : program);
    z = worstCase != null ? layout.perVariable() : sqp.variables();
    multipliers = worstCase != null ? new Multipliers(layout) : sqp.multipliers();
  }

  /** Where the plan's scenarios differ in what they share, the solve starts from their mean. */
  @Override
  public void load(Plan plan, Budget budget) {
    Parallel.run(
        chains.size(), runtimes.threads(), s -> chains.get(s).load(plan.scenario(s), budget));
  }

  @Override
  public SqpStatus solve(SqpOptions options, Budget budget, Consumer<SqpIteration> progress) {
    gather(budget);
    SqpStatus status = sqp.solve(options, budget, progress);
    scatter();
    return status;
  }

  @Override
  public boolean iterateOnce(Budget budget) {
    gather(budget);
    boolean solved = sqp.iterateOnce(budget);
    scatter();
    return solved;
  }

  /** The iterate of a solve that is still running. */
  Plan presentPlan() {
    scatter();
    return plan();
  }

  @Override
  public Plan plan() {
    return Plan.of(chains.stream().map(Shooting::plan).toList());
  }

  @Override
  public Sqp optimizer() {
    return sqp;
  }

  @Override
  public List<Shooting> chains() {
    return chains;
  }

  private void gather(Budget budget) {
    chains.forEach(chain -> chain.prepare(budget));
    program.refresh();
    multipliers.clear();
    for (int k = 0; k < layout.count; k++) {
      link(k, this::collect);
      TreeNode node = program.nodes.get(k);
      layout.stages[k].clipInputs(z[k]);
      if (node.kind() == Kind.OPENING || node.kind() == Kind.BRANCH) {
        // What the parent decides is the last of its variables, and the last of these states.
        double[] above = z[layout.parents[k]];
        int count = node.kind() == Kind.OPENING ? above.length : program.shared;
        System.arraycopy(above, above.length - count, z[k], layout.stages[k].states - count, count);
        Arrays.fill(
            multipliers.bounds[k],
            node.place() == 1 ? program.states : 0,
            layout.stages[k].states,
            0);
      }
    }
    if (worstCase != null) {
      worstCase.load(z, multipliers, sqp);
    }
  }

  /** Backwards, so that the stage that decides a shared input has the last word on it. */
  private void scatter() {
    if (worstCase != null) {
      worstCase.store(sqp, z, multipliers);
    }
    for (int k = layout.count - 1; k >= 0; k--) {
      link(k, this::handBack);
    }
  }

  private void link(int k, Link link) {
    TreeNode node = program.nodes.get(k);
    if (node.kind() == Kind.ROOT) {
      linkVariables(k, 0, 0, 0, program.opening, link);
      linkVariables(k, program.opening, 1, program.states, program.shared, link);
    } else if (node.kind() != Kind.OPENING) {
      Stage stage = layout.stages[k];
      int place = node.place();
      linkVariables(k, 0, place, 0, stage.size, link);
      link.join(
          multipliers.bounds[k],
          stage.size,
          node,
          own -> own.multipliers().bounds[place],
          stage.size,
          stage.rows,
          true);
      link.join(
          multipliers.costates[k - 1],
          0,
          node,
          own -> own.multipliers().costates[place - 1],
          0,
          program.states,
          true);
    }
  }

  private void linkVariables(int k, int at, int place, int from, int count, Link link) {
    TreeNode node = program.nodes.get(k);
    link.join(z[k], at, node, own -> own.variables()[place], from, count, false);
    link.join(
        multipliers.bounds[k], at, node, own -> own.multipliers().bounds[place], from, count, true);
  }

  /** A variable is the mean of the chains', and a multiplier is their sum. */
  private void collect(
      double[] own,
      int at,
      TreeNode node,
      Function<Sqp, double[]> theirs,
      int from,
      int count,
      boolean isMultiplier) {
    for (int n = 0; n < node.count(); n++) {
      double[] given = theirs.apply(chains.get(node.first() + n).optimizer());
      for (int j = 0; j < count; j++) {
        double known = n == 0 ? 0 : own[at + j];
        own[at + j] =
            known + (isMultiplier ? given[from + j] : (given[from + j] - known) / (n + 1));
      }
    }
  }

  private void handBack(
      double[] own,
      int at,
      TreeNode node,
      Function<Sqp, double[]> theirs,
      int from,
      int count,
      boolean isMultiplier) {
    for (int n = 0; n < node.count(); n++) {
      double[] taken = theirs.apply(chains.get(node.first() + n).optimizer());
      for (int j = 0; j < count; j++) {
        taken[from + j] = isMultiplier ? own[at + j] / node.count() : own[at + j];
      }
    }
  }
}
