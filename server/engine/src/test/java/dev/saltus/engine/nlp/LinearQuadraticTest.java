package dev.saltus.engine.nlp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.engine.linalg.Dense;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.staged.Multipliers;
import dev.saltus.engine.staged.Stage;
import dev.saltus.engine.staged.StageLayout;
import dev.saltus.engine.staged.StageModel;
import dev.saltus.engine.staged.StagedProgram;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

/** The conditions of optimality prove a point to be the minimum of a convex program. */
class LinearQuadraticTest {
  @Property(tries = 200, seed = "7", shrinking = ShrinkingMode.OFF)
  void meetsTheConditionsOfOptimality(@ForAll long seed, @ForAll boolean singleShooting) {
    RandomProgram program = new RandomProgram(new Random(seed));
    Sqp sqp = new Sqp(program);

    SqpStatus status =
        sqp.solve(
            SqpOptions.DEFAULTS.withSingleShooting(singleShooting), Budget.unlimited(), i -> {});

    assertThat(status).isEqualTo(SqpStatus.CONVERGED);
    assertThat(sqp.iterations()).isLessThan(5);
    assertOptimal(program, sqp);
  }

  @Property(tries = 50, seed = "8", shrinking = ShrinkingMode.OFF)
  void oneRealTimeIterationSolvesItAndASecondNeedsNoSearch(@ForAll long seed) {
    RandomProgram program = new RandomProgram(new Random(seed));
    Sqp sqp = new Sqp(program);

    assertThat(sqp.iterateOnce(Budget.unlimited())).isTrue();
    assertOptimal(program, sqp);
    assertThat(sqp.iterateOnce(Budget.unlimited())).isTrue();
    assertThat(sqp.factorizations()).isLessThan(4);
  }

  private static void assertOptimal(RandomProgram program, Sqp sqp) {
    double[][] z = sqp.variables();
    Multipliers multipliers = sqp.multipliers();
    for (int k = 0; k < z.length; k++) {
      Stage stage = program.stages.get(k);
      StageModel model = new StageModel(stage, multipliers.costates[k].length);
      program.evaluate(k, z[k], 0, StagedProgram.Order.SLOPES, model);
      for (int i = 0; i < model.next.length; i++) {
        assertThat(z[k + 1][i]).isCloseTo(model.next[i], within(1e-6));
      }
      double[] gradient = new double[stage.size];
      model.lagrangianGradient(multipliers.costates[k], multipliers.bounds[k], gradient);
      for (int i = 0; i < stage.bounds(); i++) {
        double multiplier = multipliers.bounds[k][i];
        if (i < stage.size) {
          double costate = i < stage.states ? multipliers.costates[k - 1][i] : 0;
          assertThat(gradient[i] + multiplier - costate).isCloseTo(0, within(1e-3));
        }
        assertComplementary(
            stage, i, i < stage.size ? z[k][i] : model.rows[i - stage.size], multiplier);
      }
    }
  }

  private static void assertComplementary(Stage stage, int i, double value, double multiplier) {
    double excess = stage.excess(i, value);
    double price = stage.price[i] + 2 * stage.squarePrice[i] * excess;
    assertThat(Math.abs(multiplier)).isLessThan(price + 1e-3);
    if (excess > 1e-6) {
      assertThat(Math.abs(multiplier)).isCloseTo(price, within(1e-3));
    }
    if (Math.abs(multiplier) > 1e-3) {
      assertThat(multiplier > 0 ? stage.upper[i] - value : value - stage.lower[i]).isLessThan(1e-5);
    }
  }

  /** Stages of random sizes, with bounds of every kind around one trajectory that holds them. */
  private static final class RandomProgram implements StagedProgram {
    final List<Stage> stages = new ArrayList<>();
    private final List<StageModel> data = new ArrayList<>();

    RandomProgram(Random random) {
      int count = 1 + random.nextInt(12);
      double[] state = {};
      for (int k = 0; k < count; k++) {
        Stage stage = new Stage(state.length, 1 + random.nextInt(3), random.nextInt(3));
        StageModel model = new StageModel(stage, k + 1 < count ? 1 + random.nextInt(6) : 0);
        for (double[] part :
            List.of(model.gradient, model.next, model.nextJacobian, model.rowJacobian)) {
          Arrays.setAll(part, i -> random.nextGaussian() / 2);
        }
        for (int rank = 0; rank <= stage.size; rank++) {
          double[] row = random.doubles(stage.size, -1, 1).toArray();
          Dense.addOuterProduct(1, row, 0, model.hessian, stage.size);
        }
        Dense.mirrorLower(model.hessian, stage.size);
        stages.add(stage);
        data.add(model);
        double[] z = random.doubles(stage.size, -1, 1).toArray();
        System.arraycopy(state, 0, z, 0, state.length);
        StageModel values = new StageModel(stage, model.next.length);
        evaluate(k, z, 0, Order.VALUES, values);
        for (int i = 0; i < stage.bounds(); i++) {
          bound(stage, i, i < stage.size ? z[i] : values.rows[i - stage.size], random);
        }
        state = values.next;
      }
    }

    private static void bound(Stage stage, int i, double value, Random random) {
      switch (random.nextInt(8)) {
        case 0 -> stage.bound(i, value, value);
        case 1, 2 -> stage.bound(i, value - random.nextDouble(), value + random.nextDouble());
        case 3 -> stage.lower[i] = value - random.nextDouble() / 10;
        case 4 -> stage.upper[i] = value + random.nextDouble() / 10;
        default -> {}
      }
      if (!stage.isInput(i) && random.nextInt(3) == 0) {
        stage.price[i] = random.nextInt(3) / 4.0;
        stage.squarePrice[i] = random.nextInt(2);
      }
    }

    @Override
    public List<Stage> stages() {
      return stages;
    }

    @Override
    public boolean offersCurvature() {
      return true;
    }

    @Override
    public void evaluate(int stage, double[] z, int mode, Order order, StageModel model) {
      StageModel own = data.get(stage);
      StageLayout.copy(
          new double[][] {
            own.gradient, own.next, own.rows, own.nextJacobian, own.rowJacobian, own.hessian
          },
          new double[][] {
            model.gradient,
            model.next,
            model.rows,
            model.nextJacobian,
            model.rowJacobian,
            model.hessian
          });
      Dense.product(own.nextJacobian, own.next.length, z.length, z, model.next, model.next);
      Dense.product(own.rowJacobian, own.rows.length, z.length, z, model.rows, model.rows);
      Dense.product(own.hessian, z.length, z.length, z, model.gradient, model.gradient);
      model.cost =
          (Dense.dot(own.gradient, 0, z, z.length) + Dense.dot(model.gradient, 0, z, z.length)) / 2;
    }
  }
}
