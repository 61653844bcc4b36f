package dev.saltus.engine.linearization;

import dev.saltus.engine.pwa.AffineMap;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Words;
import java.util.OptionalDouble;

/** The kind of time that a task's affine model has. */
public final class Discretization {
  private Discretization() {}

  /** The affine model's sample period, or 0 in continuous time or after a fault. */
  public static double period(OpenPlant open, OptionalDouble asked, Faults faults) {
    String field = open.field("sample_period");
    if (open.plant.isDiscrete()) {
      double own = open.plant.samplePeriod();
      if (asked.orElse(own) != own) {
        faults.add(
            field, "the model is in discrete time already, with a period of " + Words.number(own));
      }
      return own;
    }
    return asked.isPresent() && faults.requirePositive(field, asked.getAsDouble())
        ? asked.getAsDouble()
        : 0;
  }

  /** Laws of the plant's own kind, as the affine model has them. */
  public static AffineMap apply(OpenPlant open, AffineMap laws, double period, Budget budget) {
    return period == 0 || open.plant.isDiscrete() ? laws : laws.discretized(period, budget);
  }
}
