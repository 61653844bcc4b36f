package dev.saltus.engine.ocp.strategy;

import static dev.saltus.engine.ocp.strategy.Problems.over;
import static dev.saltus.engine.ocp.strategy.Problems.problem;
import static dev.saltus.engine.ocp.strategy.Problems.solve;
import static org.assertj.core.api.Assertions.assertThat;

import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.ocp.verify.Replay;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Termination.Reason;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.constraints.IntRange;

/** Optima of random hybrid problems, against simulations of the plans around them. */
class LocalOptimaTest {
  private static final double LIMIT = 4;

  private static ModelSpec.Builder plant(int kind, Random random) {
    ModelSpec.Builder model =
        ModelSpec.builder()
            .input("u", -LIMIT, LIMIT)
            .parameter("a", random.nextDouble(0.5, 2))
            .parameter("b", random.nextDouble(0.3, 0.9))
            .parameter("start", random.nextDouble(0.5, 1.5))
            .parameter("goal", random.nextDouble(-1, 1))
            .state("x", "start", "v");
    return switch (kind) {
      case 0 -> model.state("v", "0", "u - a*sin(x) - 2*b*sign(v)");
      case 1 -> model.state("v", "0", "u - a*sign(x + b*v)");
      case 2 -> model.state("v", "0", "if(x < b, 2*u, 0.5*u) - a*max(x, 0) - b*sign(v - 0.3)");
      case 3 ->
          model
              .state("v", "0", "0.3*u - 2*a")
              .add(new ModelSpec.Event("", "x <= 0", "", "", Map.of("v", "-b*v + 0.5"), false));
      default ->
          model
              .state("v", "0", "u - a*v")
              .add(new ModelSpec.Mode("light", Map.of(), Map.of()))
              .add(new ModelSpec.Mode("heavy", Map.of("v", "b*u - 1"), Map.of()))
              .add(new ModelSpec.Event("", "v <= -b", "light", "heavy", Map.of(), false))
              .add(new ModelSpec.Event("", "v >= 0.2", "heavy", "light", Map.of(), false));
    };
  }

  @Property(tries = 10, seed = "8", shrinking = ShrinkingMode.OFF)
  void noPlanBesideAnOptimumIsBetter(@ForAll long seed, @ForAll @IntRange(max = 4) int kind) {
    Random random = new Random(seed);
    ControlProblem problem =
        problem(
            plant(kind, random),
            over(random.nextInt(5, 13), random.nextDouble(2, 4))
                .minimize("10*(x - goal)^2 + v^2", "(x - goal)^2 + 0.1*u^2", ""));
    Solution solution = solve(problem);
    double objective = solution.assessment().objective();
    Replay replay = new Replay(problem, new RuntimeParameters(problem));

    assertThat(solution.termination().reason()).isEqualTo(Reason.CONVERGED);
    for (int trial = 0; trial < 200; trial++) {
      Plan beside = solution.plan().withoutStates();
      double[] inputs = beside.inputs[0];
      for (int moved = 0; moved <= trial % 3; moved++) {
        int k = random.nextInt(inputs.length);
        inputs[k] = Math.max(-LIMIT, Math.min(LIMIT, inputs[k] + 1e-3 * random.nextGaussian()));
      }
      assertThat(replay.openLoop(beside, Budget.unlimited()).objective())
          .isGreaterThan(objective * (1 - 2e-6));
    }
  }
}
