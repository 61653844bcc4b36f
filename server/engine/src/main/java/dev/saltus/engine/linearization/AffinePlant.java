package dev.saltus.engine.linearization;

import dev.saltus.engine.expression.FunctionCompiler;
import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.model.ScenarioSpec;
import dev.saltus.engine.pwa.AffineMap;
import dev.saltus.engine.pwa.PiecewiseAffine;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Words;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A model with its dynamics replaced by their linearisation at a point, for a task to run in place
 * of the original. It stays in one mode, so it has no events; all else is kept.
 */
public final class AffinePlant {
  private final ModelSpec original;
  private final boolean discrete;
  private final OperatingPoint point;
  private final String field;

  private AffinePlant(OpenPlant open, OperatingPoint point, String field) {
    this.original = open.plant.model();
    this.discrete = open.plant.isDiscrete();
    this.point = point;
    this.field = field;
  }

  /**
   * Linearises a model at a task's {@code linearize_at}, or gives null after noting faults.
   *
   * @param unknowns the parameters that the task decides
   */
  public static @Nullable AffinePlant at(
      ModelSpec model,
      ScenarioSpec scenario,
      Map<String, Double> point,
      List<String> unknowns,
      FunctionCompiler compiler,
      Faults faults) {
    OpenPlant open =
        new OpenPlant(new Plant(model, scenario, compiler.limits(), faults), compiler, faults);
    open.requireMatrices(faults);
    String field = open.field("linearize_at");
    OperatingPoint.check(open, point, List.of(), field, faults);
    for (int i = 0; i < unknowns.size(); i++) {
      Integer slot = open.plant.parameterSlots().get(unknowns.get(i));
      if (slot != null && open.motionReads(slot)) {
        faults.add(
            open.field("unknowns[" + i + "].name"),
            Words.quote(unknowns.get(i))
                + " is part of the dynamics, which 'linearize_at' turns into fixed matrices");
      }
    }
    if (!faults.isEmpty()) {
      return null;
    }
    try {
      return new AffinePlant(open, new OperatingPoint(open, point, -1, Budget.unlimited()), field);
    } catch (NumericalFailure failure) {
      faults.add(field, failure.termination().detail());
      return null;
    }
  }

  /** The affine model in the original's own kind of time. */
  public ModelSpec continuous() {
    return model(point.laws, discrete ? original.samplePeriod().orElse(1) : 0);
  }

  /** The exact map over a period in which the inputs are held. A discrete model keeps its own. */
  public ModelSpec discrete(double period) {
    return discrete
        ? continuous()
        : model(
            FieldFaults.attributeTo(
                field, () -> point.laws.discretized(period, Budget.unlimited())),
            period);
  }

  public List<String> warnings() {
    return List.copyOf(point.warnings);
  }

  private ModelSpec model(AffineMap laws, double period) {
    return PiecewiseAffine.of(original, laws, period).replaceDynamics(original, List.of());
  }
}
