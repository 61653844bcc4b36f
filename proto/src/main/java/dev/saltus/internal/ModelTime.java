package dev.saltus.internal;

import dev.saltus.v1.Model;
import java.util.OptionalDouble;

/** What a model's {@code t} counts. */
public final class ModelTime {
  private ModelTime() {}

  /** The seconds in its unit; empty if it states none, or one that is not allowed. */
  public static OptionalDouble seconds(Model model) {
    return switch (model.getTimeUnit()) {
      case "s" -> OptionalDouble.of(1);
      case "min" -> OptionalDouble.of(60);
      case "h" -> OptionalDouble.of(3_600);
      case "d" -> OptionalDouble.of(86_400);
      default -> OptionalDouble.empty();
    };
  }
}
