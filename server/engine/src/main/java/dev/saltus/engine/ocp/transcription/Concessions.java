package dev.saltus.engine.ocp.transcription;

import dev.saltus.engine.ocp.problem.Constraint;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.staged.Iterate;
import dev.saltus.engine.staged.Scales;
import dev.saltus.engine.staged.Stage;
import dev.saltus.engine.staged.StageLayout;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * How far a chain's constraints give way where they cannot all hold: at the prices of the run-time
 * parameters, or by amounts that have been granted. Otherwise it leaves the stages alone.
 */
public final class Concessions {
  /**
   * What is granted exceeds what is needed by this share, so that rounding leaves a plan feasible.
   */
  private static final double MARGIN = 1e-8;

  private final ShootingProgram program;
  private final RuntimeParameters runtime;
  private final IdentityHashMap<Constraint, Integer> numbers = new IdentityHashMap<>();

  /** By stage and bound index: how far each side has moved out. */
  private double @Nullable [][] below;

  private double @Nullable [][] above;

  /** Whether the stages may differ from what the problem says. */
  private boolean inForce;

  Concessions(ShootingProgram program, RuntimeParameters runtime) {
    this.program = program;
    this.runtime = runtime;
    List<Constraint> constraints = program.transcription.problem.constraints;
    for (int c = 0; c < constraints.size(); c++) {
      numbers.put(constraints.get(c), c);
    }
  }

  /** By constraint: the objective's typical change over its own, at a point with slopes. */
  public double[] exchangeRates(Iterate point) {
    Scales scales = new Scales(new StageLayout(program.stages()));
    scales.reset();
    scales.update(point);
    double[] rates = new double[numbers.size()];
    Arrays.fill(rates, scales.objective);
    program.forEachBound(
        (constraint, stage, index) ->
            rates[numberOf(constraint)] = scales.objective / scales.of[stage][index]);
    return rates;
  }

  /**
   * Lets the constraints of one priority stay as broken as they are at a point, and says whether
   * any is.
   */
  public boolean grant(long priority, Iterate point) {
    StageLayout layout = new StageLayout(program.stages());
    double[][] lowered = below == null ? layout.perBound() : below;
    double[][] raised = above == null ? layout.perBound() : above;
    below = lowered;
    above = raised;
    boolean[] any = {false};
    program.forEachBound(
        (constraint, stage, index) -> {
          double excess = point.excess(stage, index);
          if (constraint.mayGiveWay() && constraint.priority() == priority && excess > 0) {
            double value = point.value(stage, index);
            (value > layout.stages[stage].upper[index] ? raised : lowered)[stage][index] =
                excess + MARGIN * excess;
            any[0] |= excess > MARGIN * Math.max(1, Math.abs(value));
          }
        });
    return any[0];
  }

  /** Takes back all that was granted. */
  public void revoke() {
    below = null;
    above = null;
  }

  /** Changes the stages, whose states have just been given their usual bounds. */
  void apply() {
    boolean wanted = above != null;
    for (double price : runtime.prices) {
      wanted |= price != Double.POSITIVE_INFINITY;
    }
    if (wanted || inForce) {
      program.forEachBound(this::apply);
    }
    inForce = wanted;
  }

  private void apply(Constraint constraint, int k, int index) {
    if (!constraint.mayGiveWay()) {
      return;
    }
    Stage stage = program.stages().get(k);
    stage.price[index] = runtime.prices[numberOf(constraint)];
    double down = below == null ? 0 : below[k][index];
    double up = above == null ? 0 : above[k][index];
    if (index >= stage.size) {
      stage.bound(index, Double.isFinite(stage.lower[index]) ? 0 - down : stage.lower[index], up);
    } else if (constraint.isUpper()) {
      stage.upper[index] += up;
    } else {
      stage.lower[index] -= down;
    }
  }

  private int numberOf(Constraint constraint) {
    return Objects.requireNonNull(numbers.get(constraint));
  }
}
