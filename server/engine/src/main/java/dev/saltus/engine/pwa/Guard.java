package dev.saltus.engine.pwa;

import java.util.List;
import java.util.Map;

/**
 * Where an affine piece holds: a polyhedron of states and inputs. What is empty restricts nothing.
 *
 * @param when the values of discrete inputs and states
 */
public record Guard(
    String mode, Map<String, Double> when, Map<String, Range> ranges, List<HalfSpace> halfSpaces) {
  static final Guard EVERYWHERE = new Guard("", Map.of(), Map.of(), List.of());

  /** An interval with its ends, which may be infinite. */
  public record Range(double min, double max) {}

  /** Where a weighted sum of states and inputs is at most a number. */
  public record HalfSpace(Map<String, Double> coefficients, double max) {}
}
